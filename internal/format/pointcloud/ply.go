package pointcloud

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

var plyTypes = map[string]scalar{
	"char": {'I', 1}, "uchar": {'U', 1}, "short": {'I', 2}, "ushort": {'U', 2}, "int": {'I', 4}, "uint": {'U', 4},
	"int8": {'I', 1}, "uint8": {'U', 1}, "int16": {'I', 2}, "uint16": {'U', 2}, "int32": {'I', 4}, "uint32": {'U', 4},
	"int64": {'I', 8}, "uint64": {'U', 8}, "float": {'F', 4}, "double": {'F', 8}, "float32": {'F', 4}, "float64": {'F', 8},
}

// element is one of a PLY's tables.
type element struct {
	name   string
	count  int
	fields record
}

func (r *reader) readPLY() error {
	if _, err := r.headerLine(); err != nil {
		return err
	}
	elements, format, err := r.plyHeader()
	if err != nil {
		return err
	}
	switch format {
	case "ascii", "binary_little_endian":
	case "binary_big_endian":
		r.order = binary.BigEndian
	default:
		return text.Errorf(0, "expected the format ascii, binary_little_endian or binary_big_endian, found %s", text.Quote(format))
	}
	vertices := slices.IndexFunc(elements, func(e element) bool { return e.name == "vertex" })
	if vertices < 0 {
		return errors.New("the file has no element vertex")
	}
	var faces polygons // they may come before the vertices
	for i, e := range elements {
		switch {
		case i == vertices:
			err = r.readPoints(e.fields, e.count, format == "ascii")
		case e.count > 0 && (e.name == "face" || e.name == "tristrips"):
			err = r.readPLYFaces(e, format == "ascii", &faces)
		default:
			err = r.readRecords(e.fields, e.count, format == "ascii", func([3]float64) error { return nil })
		}
		if err != nil {
			return err
		}
	}
	if err := r.checkEnd(); err != nil {
		return err
	}
	return r.addFaces(&faces, 0)
}

func (r *reader) readPLYFaces(e element, isText bool, faces *polygons) error {
	i := slices.IndexFunc(e.fields, func(f field) bool {
		return f.length.size > 0 && strings.HasPrefix(strings.ToLower(f.name), "vertex_ind") // …ices, or …ex
	})
	if i < 0 {
		return fmt.Errorf("the element %s has no list vertex_indices", e.name)
	}
	e.fields[i].isCorners = true
	return r.readRecords(e.fields, e.count, isText, func([3]float64) error {
		if e.name == "face" {
			return faces.add(r.list, r.room.Faces)
		}
		for k := 3; k <= len(r.list); k++ { // −1 ends a strip
			if triangle := r.list[k-3 : k]; !slices.Contains(triangle, -1) {
				if err := faces.add(triangle, r.room.Faces); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func (r *reader) plyHeader() (elements []element, format string, err error) {
	for {
		words, err := r.headerLine()
		if err != nil {
			return nil, "", err
		}
		switch key := strings.ToLower(words[0]); {
		case key == "end_header":
			return elements, format, nil
		case key == "comment" || key == "obj_info":
		case key == "format" && len(words) > 1:
			format = strings.ToLower(words[1])
		case key == "element" && len(words) == 3:
			e := element{name: strings.ToLower(words[1])}
			if e.name == "vertex" && slices.ContainsFunc(elements, func(e element) bool { return e.name == "vertex" }) {
				return nil, "", r.errorf("a second element vertex")
			}
			e.count, err = r.count(words[2])
			elements = append(elements, e)
		case key == "property" && len(elements) > 0:
			var f field
			f, err = r.property(words[1:])
			last := &elements[len(elements)-1]
			last.fields = append(last.fields, f)
		default:
			err = r.errorf("expected format, element, property, comment or end_header, found %s", text.Quote(strings.Join(words, " ")))
		}
		if err != nil {
			return nil, "", err
		}
	}
}

// property reads "TYPE NAME" or "list LENGTH TYPE NAME". Some writers leave spaces in a name.
func (r *reader) property(words []string) (field, error) {
	named := func(i int) scalar { return plyTypes[strings.ToLower(words[i])] }
	switch {
	case len(words) >= 2 && named(0).size > 0:
		return field{name: strings.Join(words[1:], " "), scalar: named(0), count: 1}, nil
	case len(words) >= 4 && strings.EqualFold(words[0], "list") && named(1).size > 0 && named(1).kind != 'F' && named(2).size > 0:
		return field{name: strings.Join(words[3:], " "), scalar: named(2), length: named(1)}, nil
	}
	return field{}, r.errorf("expected a type such as float and a name, found %s", text.Quote(strings.Join(words, " ")))
}
