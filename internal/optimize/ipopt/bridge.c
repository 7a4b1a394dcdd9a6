//go:build ipopt && cgo

// The callbacks drop the arguments that Go does not need. Their parameter
// types are IPOPT's, of which Bool differs between its versions.

#include "_cgo_export.h"
#include "bridge.h"

static Bool cost(int n, double *x, Bool moved, double *value, void *user) {
	return obcaCost(x, moved, value);
}

static Bool gradient(int n, double *x, Bool moved, double *values, void *user) {
	return obcaGradient(x, moved, values);
}

static Bool constraints(int n, double *x, Bool moved, int m, double *values, void *user) {
	return obcaConstraints(x, moved, values);
}

static Bool jacobian(int n, double *x, Bool moved, int m, int size, int *rows, int *columns, double *values, void *user) {
	return obcaJacobian(x, moved, rows, columns, values);
}

static Bool hessian(int n, double *x, Bool moved, double weight, int m, double *multipliers, Bool changed, int size,
                    int *rows, int *columns, double *values, void *user) {
	return obcaHessian(x, moved, weight, multipliers, rows, columns, values);
}

static Bool progress(int mode, int iteration, double value, double violation, double dual, double barrier, double norm,
                     double shift, double dualStep, double step, int trials, void *user) {
	return obcaProgress(iteration, value, violation, barrier, step);
}

IpoptProblem obcaCreate(int variables, double *lower, double *upper, int rows, double *rowLower, double *rowUpper,
                        int jacobianSize, int hessianSize) {
	IpoptProblem problem = CreateIpoptProblem(variables, lower, upper, rows, rowLower, rowUpper, jacobianSize, hessianSize,
	                                          0, cost, constraints, gradient, jacobian, hessian);
	if (problem) {
		SetIntermediateCallback(problem, progress);
	}
	return problem;
}
