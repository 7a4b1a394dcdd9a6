package tree

import (
	"encoding/base64"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strconv"
)

// A packed array stands for nested lists of numbers, at a tenth of their cost:
//
//	{"dtype": "float32", "shape": [1000, 3], "base64": "…"}
//
// The bytes are little-endian, and the last index runs fastest. Every reader of a list takes one.

// elementType is a packed array's dtype.
type elementType struct {
	bytes int
	read  func([]byte) float64
}

var elementTypes = map[string]elementType{
	"bool":    {1, func(b []byte) float64 { return float64(min(b[0], 1)) }},
	"int8":    {1, func(b []byte) float64 { return float64(int8(b[0])) }},
	"uint8":   {1, func(b []byte) float64 { return float64(b[0]) }},
	"float32": {4, func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) }},
	"float64": {8, func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }},
}

// Array is a packed array, decoded. Its elements may be NaN or infinite.
type Array struct {
	Shape []int
	Type  string // its dtype
	elementType
	data []byte
}

// Len is the number of elements.
func (a *Array) Len() int { return len(a.data) / a.bytes }

// At returns an element by its place among all.
func (a *Array) At(i int) float64 { return a.read(a.data[i*a.bytes:]) }

// Packed returns nil unless n is a valid packed array. It is for readers of bulk data, which need no
// node for each number.
func (r *Reader) Packed(n *Node) *Array {
	if n.Get("base64") == nil || !r.Mapping(n, "dtype", "shape", "base64") {
		return nil
	}
	a := &Array{Type: r.Choice(r.Need(n, "dtype"), slices.Sorted(maps.Keys(elementTypes))...)}
	a.elementType, a.Shape = elementTypes[a.Type], Each(r, r.Need(n, "shape"), "a list of sizes", r.Count)
	if !r.is(n.Get("base64"), String, "text") {
		return nil
	}
	const mostDimensions = 4
	size := float64(a.bytes)
	for _, length := range a.Shape {
		size *= float64(length)
	}
	var err error
	switch a.data, err = base64.StdEncoding.DecodeString(n.Get("base64").Text); {
	case err != nil:
		r.Failf(n.Get("base64"), "%v", err)
	case len(a.Shape) == 0 || len(a.Shape) > mostDimensions || slices.Contains(a.Shape, 0):
		r.Failf(n.Get("shape"), "expected 1 to %d positive sizes", mostDimensions)
	case size != float64(len(a.data)):
		r.Failf(n, "the shape %v of %s takes %.0f bytes, but there are %d", a.Shape, a.Type, size, len(a.data))
	default:
		return a
	}
	return nil
}

// Unpack turns a packed array into the lists that it stands for, and leaves any other node alone.
func (r *Reader) Unpack(n *Node) {
	a := r.Packed(n)
	if a == nil {
		return
	}
	values := 1
	for _, length := range a.Shape {
		values *= length
		r.unpacked += values
	}
	if r.unpacked > MaxValues {
		r.Failf(n, "the document has more than the limit of %d values, counting what arrays stand for", MaxValues)
		return
	}
	items := make([]Node, a.Len())
	for i := range items {
		items[i] = Node{Kind: String, Line: n.Line, Text: strconv.FormatFloat(a.At(i), 'g', -1, 64)}
	}
	for _, length := range slices.Backward(a.Shape[1:]) {
		var lists []Node
		for list := range slices.Chunk(items, length) {
			lists = append(lists, Node{Kind: List, Line: n.Line, Items: list})
		}
		items = lists
	}
	n.Kind, n.Items = List, items
}
