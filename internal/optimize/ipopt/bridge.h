#include "IpStdCInterface.h"

// obcaCreate makes a problem whose callbacks are those of callbacks.go.
IpoptProblem obcaCreate(int variables, double *lower, double *upper, int rows, double *rowLower, double *rowUpper,
                        int jacobianSize, int hessianSize);
