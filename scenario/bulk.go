package scenario

import (
	"encoding/base64"
	"fmt"

	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
)

// bulk is a shape that may come from a file: a Cloud or a Mesh.
type bulk interface {
	Shape
	unread() bool
	// file is the one that it names, and size what it holds.
	file() string
	size() pointcloud.Room
	// filled returns it with what a file holds. The source is for a warning.
	filled(read *pointcloud.Cloud, source string) Shape
	warn(w *warnings, place int)
}

func (c Cloud) file() string { return c.File }
func (m Mesh) file() string  { return m.File }
func (c Cloud) size() pointcloud.Room {
	return pointcloud.Room{Points: len(c.Points), Faces: len(c.Faces)}
}
func (m Mesh) size() pointcloud.Room {
	return pointcloud.Room{Points: len(m.Vertices), Faces: len(m.Faces)}
}

// Neither can be a body.
func (Cloud) lengthwise() Range { return Range{} }
func (Mesh) lengthwise() Range  { return Range{} }

// fill reads a file's contents into a shape, and takes what they hold out of the room.
func fill(b bulk, data []byte, source string, room *pointcloud.Room) (Shape, error) {
	read, err := pointcloud.Parse(data, *room)
	if err != nil {
		return nil, err
	}
	if _, isMesh := b.(Mesh); isMesh && len(read.Faces) == 0 {
		return nil, fmt.Errorf("it has %d points but no faces: list it as a cloud, not as a mesh", len(read.Points))
	}
	room.Points, room.Faces = room.Points-len(read.Points), room.Faces-len(read.Faces)
	return b.filled(read, source), nil
}

func warningOf(source string, read *pointcloud.Cloud) string {
	if read.Warning == "" {
		return ""
	}
	return text.Plain(source + ": " + read.Warning)
}

// readBulk reads the files that the clouds and the meshes name.
func (s *Scenario) readBulk(resolve func(name string) string) error {
	room := pointcloud.Room{Points: maxCloudPoints, Faces: maxFaces}
	for i := range s.Obstacles {
		b, ok := s.Obstacles[i].Shape.(bulk)
		if !ok || !b.unread() {
			continue
		}
		path := resolve(b.file())
		data, err := text.ReadFile(path, pointcloud.MaxBytes)
		if err != nil {
			return fault("file", "%s: %v", path, err).under(typeOf(b, 0).name).at(i).under("obstacles")
		}
		if s.Obstacles[i].Shape, err = fill(b, data, path, &room); err != nil {
			return text.InFile(path, err)
		}
		s.paths = append(s.paths, path)
	}
	return nil
}

// inlineFile is the kind of a shape's file in base64.
func inlineFile[B bulk](name string) *kind[B] {
	return &kind[B]{schema: func(*walk) schema { return base64Schema() }, read: func(w *walk, n *tree.Node, b *B) {
		filled, err := fill(*b, w.base64(n), name, &w.room)
		*b, _ = filled.(B)
		if err != nil {
			w.Failf(n, "%v", err)
		}
	}}
}

// checkInlineSize refuses to write a document that could not be read again.
func (s *Scenario) checkInlineSize() *Error {
	points, faces := 0, 0
	for i, o := range s.Obstacles {
		b, ok := o.Shape.(bulk)
		if !ok {
			continue
		}
		switch points, faces = points+b.size().Points, faces+b.size().Faces; {
		case points > maxInlinePoints:
			return fault(typeOf(b, 0).name, tooManyInline, maxInlinePoints).at(i).under("obstacles")
		case faces > maxInlineFaces:
			return fault(typeOf(b, 0).name, tooManyInlineFaces, maxInlineFaces).at(i).under("obstacles")
		}
	}
	return nil
}

// eachRow visits the rows of a packed array of two dimensions, until there is a fault.
func (d *decoder) eachRow(packed *tree.Array, visit func(row []float64)) {
	row := make([]float64, packed.Shape[1])
	for i := 0; i < packed.Shape[0] && d.Err() == nil; i++ {
		for k := range row {
			row[k] = packed.At(i*len(row) + k)
		}
		visit(row)
	}
}

var heights = pointerTo(plain((*decoder).heights, func(z Range) tree.Node { return numbers([]float64{z.Min, z.Max}) },
	func() schema { return list(number(), 2, 2) }).checked(checkHeights))

func (d *decoder) heights(n *tree.Node) Range {
	ends := d.Numbers(n)
	if len(ends) != 2 {
		d.Failf(n, "expected [low, high]")
		return Range{}
	}
	return Range{ends[0], ends[1]}
}

func checkHeights(z Range) *Error {
	if !(z.Min <= z.Max) {
		return fault("", "low is above high: %g > %g", z.Min, z.Max)
	}
	return checkNumbers(z.Min, z.Max)
}

func pointsNode(points []geom.Vec, dim int) tree.Node {
	return tree.NewList(points, func(p geom.Vec) tree.Node { return numbers([]float64{p.X, p.Y, p.Z}[:dim]) })
}

// base64 reads bytes that may be folded over lines, with or without padding.
func (d *decoder) base64(n *tree.Node) []byte {
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(strings.Join(strings.Fields(d.Text(n)), ""), "="))
	if err != nil {
		d.Failf(n, "expected base64: %v", err)
	}
	return data
}

func newBase64(data []byte) tree.Node { return tree.NewString(base64.StdEncoding.EncodeToString(data)) }

func base64Schema() schema { return schema{"type": "string", "contentEncoding": "base64"} }
