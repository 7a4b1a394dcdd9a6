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

// unread tells a mesh whose file has yet to be read.
func (m Mesh) unread() bool { return m.File != "" && m.Vertices == nil }

func (m Mesh) filled(read *pointcloud.Cloud, source string) Shape {
	m.Vertices, m.Faces, m.warning = read.Points, read.Faces, warningOf(source, read)
	return m
}

var (
	meshData     = inlineFile[Mesh]("mesh")
	meshVertices = &kind[Mesh]{
		read: func(w *walk, n *tree.Node, m *Mesh) {
			m.Vertices = w.cloudPoints(n, m.Z != nil)
			m.Faces = w.triangles(w.Need(w.node, "faces"), m.Vertices)
		},
		copy:   func(_ *walk, m *Mesh) { m.Vertices, m.Faces = slices.Clone(m.Vertices), slices.Clone(m.Faces) },
		schema: func(*walk) schema { return list(reference("point"), 0, 0) },
	}
	meshFaces = described(func() schema { return list(list(schema{"type": "integer", "minimum": 0}, 3, 0), 0, 0) })
)

func (m *Mesh) keys(w *walk) {
	w.list("file", "vertices", "faces", "data")
	key(w, "z", nullable, &m.Z, heights, "[low, high]: each face is cut to this height")
	if w.shows(m.unread()) {
		key(w, "file", optional, &m.File, anyText, "An STL, an OBJ or a PLY file in metres, absolute or relative to the scenario")
	}
	const advice = "give one of file, an STL, an OBJ or a PLY; vertices and faces, two lists; or data, such a file in base64"
	w.oneOf(advice, "file", "vertices", "data")
	key(w, "vertices", optional, m, meshVertices, "")
	spelling(w, "faces", meshFaces, "Polygons, as places in vertices, from 0")
	key(w, "data", optional, m, meshData, "The contents of an STL, an OBJ or a PLY file, in base64")
	switch {
	case w.reads() && w.node.Get("faces") != nil && w.node.Get("vertices") == nil:
		w.Failf(w.node, advice)
	case w.job == writing && !m.unread():
		m.writeInline(w.node)
	case w.job == describing:
		w.object.with("dependentRequired", schema{"vertices": []string{"faces"}, "faces": []string{"vertices"}})
	}
	w.rule(m.check)
}

// triangles reads polygons, and cuts them up.
func (d *decoder) triangles(n *tree.Node, vertices []geom.Vec) (triangles [][3]int) {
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
		case len(triangles) > d.room.Faces:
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
	d.room.Faces -= len(triangles)
	return triangles
}

const unknownCorner = "there is no vertex %v: the %d vertices are counted from 0"

// writeInline writes what lies outside Z too, so that Z can still be changed.
func (m *Mesh) writeInline(n *tree.Node) {
	if len(m.Faces) > maxListedFaces || len(m.Faces) > 0 && len(m.Vertices) > maxListedPoints {
		n.Add("data", newBase64(pointcloud.EncodeMesh(m.Vertices, m.Faces)))
		return
	}
	n.Add("vertices", pointsNode(m.Vertices, 3))
	n.Add("faces", tree.NewList(m.Faces, func(f [3]int) tree.Node { return numbers([]float64{float64(f[0]), float64(f[1]), float64(f[2])}) }))
}

func (m *Mesh) check(w *walk) *Error {
	switch w.points += len(m.Vertices); {
	case m.unread() && !w.filesMayBeUnread:
		return fault("", "the mesh has no faces: only Load and ParseWithMaps read its file")
	case w.points > maxCloudPoints:
		return fault("", "the scenario's clouds and meshes have more than the limit of %d points", maxCloudPoints)
	}
	for i, p := range m.Vertices {
		if e := checkNumbers(p.X, p.Y, p.Z); e != nil {
			return e.at(i).under("vertices")
		}
	}
	return cmp.Or(w.count(1), w.checkFaces(m.Faces, m.Vertices))
}

func (c *shapeChecker) checkFaces(faces [][3]int, vertices []geom.Vec) *Error {
	switch c.faces += len(faces); {
	case c.faces > maxFaces:
		return fault("", "the scenario's meshes have more than the limit of %d triangles", maxFaces)
	case c.moves && len(faces) > maxShapeVertices:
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
	if c.moves {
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
