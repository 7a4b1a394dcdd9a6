// Package server answers HTTP: the documented API, and the editor's page with
// the private routes under /editor/ that it needs.
//
// A request passes the guard (host, origin, token), takes a place in the queue,
// is read, and then waits for one of a few slots, in which all its work is done.
// Memory is thereby bounded by the places times the body limit, plus the slots
// times one plan. No request can name a file.
package server
