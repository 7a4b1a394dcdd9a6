// Package compat holds every release to the two promises: a program written
// against an earlier one keeps working, and so do the files that it saved.
//
// The folder api records the exported names, the flags and the routes, one to a
// line. Lines are only ever added. testdata holds files of each format version,
// which are never written again.
package compat
