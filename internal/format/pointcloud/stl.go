package pointcloud

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/obca/obca/internal/format/filetype"
	"github.com/obca/obca/internal/format/text"
)

// isBinary looks where a binary STL has the high byte of its count, which is 0 in any file within the limits.
func isBinary(data []byte) bool {
	return len(data) >= filetype.STLHeaderBytes && data[filetype.STLHeaderBytes-1] == 0
}

// welder gives the corners that STL repeats for each triangle one place.
type welder map[[3]uint64]int

func (r *reader) weld(places welder, p [3]float64) (int, error) {
	key := [3]uint64{math.Float64bits(p[0]), math.Float64bits(p[1]), math.Float64bits(p[2])}
	if place, known := places[key]; known {
		return place, nil
	}
	place := len(r.Points)
	places[key] = place
	return place, r.addUncounted(p)
}

func (r *reader) readBinarySTL(data []byte) (err error) {
	count, body := int(r.order.Uint32(data[filetype.STLHeaderBytes-4:])), data[filetype.STLHeaderBytes:]
	if there := len(body) / filetype.STLTriangleBytes; count > there {
		return fmt.Errorf("as a binary STL its header promises %d triangles, but the file has room for only %d: is it cut short?", count, there)
	}
	r.rest = body[count*filetype.STLTriangleBytes:]
	if r.checkEnd() != nil {
		return fmt.Errorf("as a binary STL, %w", r.checkEnd())
	}
	if count > r.room.Faces {
		return tooManyFaces(r.room.Faces)
	}
	places, single := make(welder, count/2), scalar{'F', 4}
	r.Faces = make([][3]int, count)
	for i := range r.Faces {
		for k := range 3 {
			at := body[i*filetype.STLTriangleBytes+12*(k+1):] // after the normal
			p := [3]float64{single.read(at, r.order), single.read(at[4:], r.order), single.read(at[8:], r.order)}
			if r.Faces[i][k], err = r.weld(places, p); err != nil {
				return err
			}
		}
	}
	return nil
}

// readTextSTL reads any number of solids.
func (r *reader) readTextSTL() error {
	var loop []int
	places, ended := welder{}, false
	for line := r.nextLine(); line != nil; line = r.nextLine() {
		for word, rest := cutWord(line); len(word) > 0; word, rest = cutWord(rest) {
			var err error
			is := func(keyword string) bool { return strings.EqualFold(string(word), keyword) }
			switch {
			case is("vertex"):
				var p [3]float64
				var place int
				if p, rest, err = r.coordinates(rest); err == nil {
					place, err = r.weld(places, p)
				}
				loop = append(loop, place)
			case is("endloop"), is("endfacet"):
				r.Faces, err = r.faces.Append(r.Faces, r.Points, loop)
				loop = loop[:0]
			case is("solid"), is("endsolid"), is("end"): // a name follows
				ended, rest = !is("solid"), nil
			case is("normal"):
				for range 3 {
					_, rest = cutWord(rest)
				}
			case is("facet"), is("outer"), is("loop"):
				ended = false
			case is("color"), word[0] == '#':
				rest = nil
			default:
				err = r.errorf("expected facet, vertex or another word of STL, found %s", text.Quote(string(word)))
			}
			if err != nil {
				return err
			}
			if len(r.Faces)+len(loop)-3 > r.room.Faces || len(r.Faces) > r.room.Faces {
				return tooManyFaces(r.room.Faces)
			}
		}
	}
	if !ended || len(loop) > 0 {
		return errors.New("the file does not end with endsolid: is it cut short?")
	}
	return nil
}

// coordinates reads three numbers. Space parts them, so a comma can only mark decimals, as it does in some exporters' locales.
func (r *reader) coordinates(line []byte) (p [3]float64, rest []byte, err error) {
	for i := 0; i < len(p) && err == nil; i++ {
		var word []byte
		if word, line = cutWord(line); len(word) == 0 {
			return p, nil, r.errorf("a vertex needs x, y and z")
		}
		if comma := bytes.IndexByte(word, ','); comma >= 0 && bytes.IndexByte(word, '.') < 0 {
			word = bytes.Replace(word, []byte(","), []byte("."), 1)
		}
		p[i], err = r.number(word)
	}
	return p, line, err
}
