// Package compose makes a scenario from pieces: from a document with some of its keys overridden, or
// from nothing but a map or a cloud, with a start and a goal put in its free space.
package compose
