package pointcloud

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/obca/obca/geom"
)

// Encode writes a binary PCD file, in single precision if that loses nothing.
func Encode(points []geom.Vec) []byte {
	size := bytesToKeep(points)
	data := fmt.Appendf(nil, "VERSION 0.7\nFIELDS x y z\nSIZE %d %[1]d %[1]d\nTYPE F F F\nCOUNT 1 1 1\n"+
		"WIDTH %d\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS %[2]d\nDATA binary\n", size, len(points))
	return appendPoints(data, points, size)
}

// EncodeMesh is like Encode, for a binary PLY file.
func EncodeMesh(points []geom.Vec, faces [][3]int) []byte {
	size := bytesToKeep(points)
	data := fmt.Appendf(nil, "ply\nformat binary_little_endian 1.0\nelement vertex %d\nproperty %s x\nproperty %[2]s y\nproperty %[2]s z\n"+
		"element face %d\nproperty list uchar int vertex_indices\nend_header\n", len(points), map[int]string{4: "float", 8: "double"}[size], len(faces))
	data = appendPoints(data, points, size)
	for _, face := range faces {
		data = append(data, byte(len(face)))
		for _, corner := range face {
			data = binary.LittleEndian.AppendUint32(data, uint32(corner))
		}
	}
	return data
}

// bytesToKeep is the size of the shortest type of number that holds every coordinate.
func bytesToKeep(points []geom.Vec) int {
	for _, p := range points {
		if float64(float32(p.X)) != p.X || float64(float32(p.Y)) != p.Y || float64(float32(p.Z)) != p.Z {
			return 8
		}
	}
	return 4
}

func appendPoints(data []byte, points []geom.Vec, size int) []byte {
	for _, p := range points {
		for _, v := range [3]float64{p.X, p.Y, p.Z} {
			if size == 4 {
				data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(v)))
			} else {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
			}
		}
	}
	return data
}
