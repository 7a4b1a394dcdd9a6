// Package pointcloud reads the positions in a PCD file (text, binary or compressed) or a PLY file
// (text, or binary in either byte order). Every other field is passed over.
//
// Nothing is allocated for a count in a header until the file is known to be long enough for it.
// A file that holds more points than its header says is refused too, since they would be lost.
package pointcloud
