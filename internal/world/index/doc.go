// Package index finds the boxes near a box: a bounding-volume hierarchy that is built once and then only read.
package index
