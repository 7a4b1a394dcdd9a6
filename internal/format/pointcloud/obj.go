package pointcloud

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// objLooks are the statements that say nothing of where a face is.
var objLooks = strings.Fields("vt vn vp vc o g s mg mtllib usemtl maplib usemap bevel c_interp d_interp lod shadow_obj trace_obj ctech stech cstype deg bmat step parm end")

// readOBJ reads Wavefront's v and f, of all objects and groups.
func (r *reader) readOBJ() error {
	var faces polygons
	loose := 0
	for line := r.statement(); line != nil; line = r.statement() {
		var err error
		word, rest := cutWord(line)
		is := func(keyword string) bool { return strings.EqualFold(string(word), keyword) }
		switch {
		case is("v"): // a weight or a colour may follow
			var p [3]float64
			if p, _, err = r.coordinates(rest); err == nil {
				err = r.addUncounted(p)
			}
		case is("f"), is("fo"):
			if err = r.objCorners(rest); err == nil {
				err = faces.add(r.list, r.room.Faces)
			}
		case len(word) == 0, slices.ContainsFunc(objLooks, is):
		case is("l"), is("p"), is("curv"), is("curv2"):
			loose++
		case is("surf"):
			err = r.errorf("a free-form surface cannot be read: export the mesh as polygons")
		default:
			err = r.errorf("expected v, f or another statement of OBJ, found %s", text.Quote(string(word)))
		}
		if err != nil {
			return err
		}
	}
	if loose > 0 {
		r.warnf("its %d lines, curves and points are not faces, and are passed over", loose)
	}
	return r.addFaces(&faces, 1)
}

// statement is nextLine without its comment, and joined to the next after a backslash.
func (r *reader) statement() (joined []byte) {
	for line := r.nextLine(); line != nil; line = r.nextLine() {
		line, _, _ = bytes.Cut(line, []byte("#"))
		start, goesOn := bytes.CutSuffix(bytes.TrimRight(line, " \t"), []byte(`\`))
		if word, _ := cutWord(line); joined == nil && (!goesOn || len(word) > 2) { // a name of a folder may end in one too
			return line
		}
		joined = append(append(joined, start...), ' ')
		if !goesOn {
			break
		}
	}
	return joined
}

// objCorners reads words such as 7, 7/1 and 7//2. A negative number counts back from the latest vertex.
func (r *reader) objCorners(line []byte) error {
	r.list = r.list[:0]
	for word, rest := cutWord(line); len(word) > 0; word, rest = cutWord(rest) {
		vertex, _, _ := bytes.Cut(word, []byte("/"))
		corner, err := strconv.Atoi(string(vertex))
		if err == nil && corner < 0 {
			corner += len(r.Points) + 1
		}
		if err != nil || corner < 1 {
			return r.errorf("expected the number of a vertex, counted from 1, found %s", text.Quote(string(word)))
		}
		if err := r.addCorner(float64(corner)); err != nil {
			return err
		}
	}
	if len(r.list) < 3 {
		return r.errorf("a face needs 3 corners, but this has %d: is the file cut short?", len(r.list))
	}
	return nil
}
