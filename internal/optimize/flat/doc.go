// Package flat writes a staged program as a general sparse one, with one vector
// of variables and one of constraints. That is the form IPOPT takes, and the one
// in which tests compare the structured solver with dense linear algebra.
package flat
