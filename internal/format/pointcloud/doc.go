// Package pointcloud reads the points, and the faces between them, in the files of clouds and meshes:
// PCD, PLY, LAS, tables of text, STL and OBJ. Every other field is passed over.
//
// Nothing is allocated for a count in a header until the file is known to be long enough for it.
// A file that holds more than its header says is refused too, since the rest would be lost.
package pointcloud
