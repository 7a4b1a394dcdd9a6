package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/internal/format/tree"
)

// The limits on the triangles of all a scenario's meshes and clouds.
const (
	maxFaces       = 5_000_000
	maxInlineFaces = 1_000_000
	// maxListedFaces is the size above which a mesh is written as data.
	maxListedFaces = 1000
)

const tooManyInlineFaces = "a document cannot hold more than %d triangles inline: decimate the mesh or crop it"

// Mesh is a surface of triangles: what it encloses is not solid. Like a [Cloud], it is an obstacle
// of its own. For a planar vehicle, each face is cut to Z and then projected.
type Mesh struct {
	File     string // the STL, OBJ or PLY file that Load reads the Vertices and the Faces from
	Vertices []geom.Vec
	Faces    [][3]int // places in Vertices
	Z        *Range   // only what lies within this height counts; nil: all

	warning string // of its reader
}

func (Mesh) isShape() {}

// unread tells a mesh whose file has yet to be read.
func (m Mesh) unread() bool { return m.File != "" && m.Vertices == nil }

// filled returns the mesh with what a file holds.
func (m Mesh) filled(read *pointcloud.Cloud, source string) (Shape, error) {
	if len(read.Faces) == 0 {
		return nil, fmt.Errorf("it has %d points but no faces: list it as a cloud, not as a mesh", len(read.Points))
	}
	m.Vertices, m.Faces, m.warning = read.Points, read.Faces, warningOf(source, read)
	return m, nil
}

func (d *decoder) mesh(n *tree.Node) Shape {
	if !d.Mapping(n, "file", "vertices", "faces", "data", "z") {
		return Mesh{}
	}
	m := Mesh{File: d.Text(n.Get("file")), Z: d.heights(n.Get("z"))}
	switch vertices, faces, data := n.Get("vertices"), n.Get("faces"), n.Get("data"); {
	case m.File != "" && vertices == nil && faces == nil && data == nil:
	case m.File == "" && vertices != nil && data == nil:
		m.Vertices = d.cloudPoints(vertices, m.Z != nil)
		m.Faces = d.faces(d.Need(n, "faces"), m.Vertices)
	case m.File == "" && vertices == nil && faces == nil && data != nil:
		return d.inlineFile(data, m, "mesh")
	default:
		d.Failf(n, "give one of file, an STL, an OBJ or a PLY; vertices and faces, two lists; or data, such a file in base64")
	}
	return m
}

// faces reads polygons, and cuts them into triangles.
func (d *decoder) faces(n *tree.Node, vertices []geom.Vec) (triangles [][3]int) {
	var corners []int
	add := func(at *tree.Node, face []float64) {
		corners = corners[:0]
		for _, corner := range face {
			if corner != math.Trunc(corner) || corner < 0 || corner >= float64(len(vertices)) {
				d.Failf(at, unknownCorner, corner, len(vertices))
				return
			}
			corners = append(corners, int(corner))
		}
		var err error
		switch triangles, err = d.triangulator.Append(triangles, vertices, corners); {
		case err != nil:
			d.Failf(at, "%v", err)
		case len(face) < 3:
			d.Failf(at, "a face needs 3 corners, but this has %d", len(face))
		case d.inline.Faces+len(triangles) > maxInlineFaces:
			d.Failf(n, tooManyInlineFaces, maxInlineFaces)
		}
	}
	if packed := d.Packed(n); packed != nil && len(packed.Shape) == 2 {
		d.eachRow(packed, func(face []float64) { add(n, face) })
	} else {
		tree.Each(&d.Reader, n, "a list of faces, as in [[0, 1, 2], [0, 2, 3]]", func(face *tree.Node) (_ struct{}) {
			add(face, d.Numbers(face))
			return
		})
	}
	d.inline.Faces += len(triangles)
	return triangles
}

const unknownCorner = "there is no vertex %v: the %d vertices are counted from 0"

// encode writes the mesh inline, with what lies outside Z, so that Z can still be changed.
func (m Mesh) encode() tree.Node {
	n := newMapping().withHeights(m.Z)
	switch {
	case m.unread():
		n.with("file", tree.NewString(m.File))
	case len(m.Faces) > maxListedFaces || len(m.Faces) > 0 && len(m.Vertices) > maxListedPoints:
		n.with("data", newBase64(pointcloud.EncodeMesh(m.Vertices, m.Faces)))
	default:
		n.Add("vertices", tree.NewList(m.Vertices, func(p geom.Vec) tree.Node { return numbers([]float64{p.X, p.Y, p.Z}) }))
		n.Add("faces", tree.NewList(m.Faces, func(f [3]int) tree.Node { return numbers([]float64{float64(f[0]), float64(f[1]), float64(f[2])}) }))
	}
	return n.Node
}

func (c *shapeChecker) checkMesh(m Mesh, moves bool) *Error {
	switch c.points += len(m.Vertices); {
	case m.unread() && !c.filesMayBeUnread:
		return fault("", "the mesh has no faces: only Load and ParseWithMaps read its file")
	case c.points > maxCloudPoints:
		return fault("", "the scenario's clouds and meshes have more than the limit of %d points", maxCloudPoints)
	}
	for i, p := range m.Vertices {
		if e := checkNumbers(p.X, p.Y, p.Z); e != nil {
			return e.at(i).under("vertices")
		}
	}
	return cmp.Or(checkHeights(m.Z), c.count(1), c.checkFaces(m.Faces, m.Vertices, moves))
}

func (c *shapeChecker) checkFaces(faces [][3]int, vertices []geom.Vec, moves bool) *Error {
	switch c.faces += len(faces); {
	case c.faces > maxFaces:
		return fault("", "the scenario's meshes have more than the limit of %d triangles", maxFaces)
	case moves && len(faces) > maxShapeVertices:
		return fault("", "a mesh that moves has %d triangles, more than the limit of %d: decimate it, or give its hull", len(faces), maxShapeVertices)
	}
	for i, face := range faces {
		for _, corner := range face {
			if corner < 0 || corner >= len(vertices) {
				return fault("", unknownCorner, corner, len(vertices)).at(i).under("faces")
			}
			if p := &vertices[corner]; !(math.Abs(p.X) <= maxMagnitude && math.Abs(p.Y) <= maxMagnitude && math.Abs(p.Z) <= maxMagnitude) {
				return checkNumbers(p.X, p.Y, p.Z).at(corner).under("points")
			}
		}
	}
	if moves {
		return c.count(len(faces))
	}
	return nil
}

// anyFaceWithin reports whether some of a face lies within the heights.
func anyFaceWithin(z *Range, faces [][3]int, vertices []geom.Vec) bool {
	return slices.ContainsFunc(faces, func(f [3]int) bool {
		a, b, c := vertices[f[0]].Z, vertices[f[1]].Z, vertices[f[2]].Z
		return z == nil || min(a, b, c) <= z.Max && max(a, b, c) >= z.Min
	})
}

// warn is for the mesh of the obstacle at a place in the list.
func (m Mesh) warn(w *warnings, place int) {
	// widestMesh is in metres. A site is seldom as wide, and a room in millimetres is wider.
	const widestMesh = 2000
	w.add(m.warning)
	if !anyFaceWithin(m.Z, m.Faces, m.Vertices) {
		w.add(fmt.Sprintf("obstacles[%d].mesh: no face is within z, so it blocks nothing", place))
		return
	}
	lo, hi := m.Vertices[0], m.Vertices[0]
	for _, p := range m.Vertices {
		lo.X, lo.Y, hi.X, hi.Y = min(lo.X, p.X), min(lo.Y, p.Y), max(hi.X, p.X), max(hi.Y, p.Y)
	}
	if width := max(hi.X-lo.X, hi.Y-lo.Y); width > widestMesh {
		w.add(fmt.Sprintf("obstacles[%d].mesh: it is %.3g km across: a mesh is read in metres, so scale one that is in millimetres", place, width/1e3))
	}
}

func meshSchema() schema {
	return object(schema{
		"file":     schema{"type": "string"}.doc("An STL, an OBJ or a PLY file in metres, absolute or relative to the scenario"),
		"vertices": list(reference("point"), 0, 0),
		"faces":    list(list(schema{"type": "integer", "minimum": 0}, 3, 0), 0, 0).doc("Polygons, as places in vertices, from 0"),
		"data":     base64Schema().doc("The contents of an STL, an OBJ or a PLY file, in base64"),
		"z":        list(number(), 2, 2).doc("[low, high]: each face is cut to this height"),
	}).exactlyOne("file", "vertices", "data").with("dependentRequired", schema{"vertices": []string{"faces"}, "faces": []string{"vertices"}}).
		doc("A surface of faces; for a planar vehicle it is projected")
}
