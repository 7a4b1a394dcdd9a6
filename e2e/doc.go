// Package e2e tests the program from outside: its command line by scripts, and its schemas with a validator.
// It is a module of its own, so that users of the library do not inherit the tools for that.
package e2e
