package scenario

import (
	"encoding/base64"
	"strings"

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
	filled(read *pointcloud.Cloud, source string) (Shape, error)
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
			return fault("file", "%s: %v", path, err).under(shapeKey(b, 0)).at(i).under("obstacles")
		}
		read, err := pointcloud.Parse(data, room)
		if err == nil {
			s.Obstacles[i].Shape, err = b.filled(read, path)
		}
		if err != nil {
			return text.InFile(path, err)
		}
		room.Points, room.Faces, s.paths = room.Points-len(read.Points), room.Faces-len(read.Faces), append(s.paths, path)
	}
	return nil
}

// inlineFile fills a shape from a file in base64.
func (d *decoder) inlineFile(n *tree.Node, b bulk, key string) (filled Shape) {
	read, err := pointcloud.Parse(d.base64(n), pointcloud.Room{Points: max(maxInlinePoints-d.inline.Points, 0), Faces: max(maxInlineFaces-d.inline.Faces, 0)})
	if err == nil {
		d.inline.Points, d.inline.Faces = d.inline.Points+len(read.Points), d.inline.Faces+len(read.Faces)
		filled, err = b.filled(read, key)
	}
	if err != nil {
		d.Failf(n, "%v", err)
	}
	return filled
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
			return fault(shapeKey(b, 0), tooManyInline, maxInlinePoints).at(i).under("obstacles")
		case faces > maxInlineFaces:
			return fault(shapeKey(b, 0), tooManyInlineFaces, maxInlineFaces).at(i).under("obstacles")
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

func (d *decoder) heights(n *tree.Node) *Range {
	if tree.Given(n) == nil {
		return nil
	}
	ends := d.Numbers(n)
	if len(ends) != 2 {
		d.Failf(n, "expected [low, high]")
		return nil
	}
	return &Range{ends[0], ends[1]}
}

func (m *mapping) withHeights(z *Range) *mapping {
	if z == nil {
		return m
	}
	return m.with("z", numbers([]float64{z.Min, z.Max}))
}

func checkHeights(z *Range) *Error {
	switch {
	case z == nil:
		return nil
	case !(z.Min <= z.Max):
		return fault("z", "low is above high: %g > %g", z.Min, z.Max)
	}
	return checkNumbers(z.Min, z.Max).under("z")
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
