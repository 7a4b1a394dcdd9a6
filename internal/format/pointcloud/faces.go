package pointcloud

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
)

// polygons are faces as a file lists them.
type polygons struct {
	corners   []int32 // of all, in turn
	sizes     []int32
	triangles int
}

func tooManyFaces(room int) error {
	return fmt.Errorf("it has more triangles than the limit leaves room for, which is %d: decimate the mesh or crop it", room)
}

// addCorner adds to the face that is being read. A strip may end after each triangle, which then takes four entries.
func (r *reader) addCorner(corner float64) error {
	if r.list = append(r.list, corner); len(r.list) > 4*r.room.Faces+4 {
		return tooManyFaces(r.room.Faces)
	}
	return nil
}

func (p *polygons) add(corners []float64, room int) error {
	if p.triangles += max(len(corners)-2, 1); p.triangles > room {
		return tooManyFaces(room)
	}
	for _, corner := range corners {
		if corner != math.Trunc(corner) || math.Abs(corner) > math.MaxInt32 {
			return fmt.Errorf("face %d has the corner %g, which is not the number of a vertex", len(p.sizes)+1, corner)
		}
		p.corners = append(p.corners, int32(corner))
	}
	p.sizes = append(p.sizes, int32(len(corners)))
	return nil
}

// addFaces is for when all vertices have been read. The file counts them from first.
func (r *reader) addFaces(p *polygons, first int) (err error) {
	r.Faces = slices.Grow(r.Faces, p.triangles)
	var face []int
	for i, rest := 0, p.corners; i < len(p.sizes) && err == nil; i++ {
		face = face[:0]
		for _, corner := range rest[:p.sizes[i]] {
			if int(corner) < first || int(corner) >= first+len(r.Points) {
				return fmt.Errorf("face %d has the corner %d, but the file has %d vertices, counted from %d", i+1, corner, len(r.Points), first)
			}
			face = append(face, int(corner)-first)
		}
		r.Faces, err = r.faces.Append(r.Faces, r.Points, face)
		rest = rest[len(face):]
	}
	return err
}

// maxEarTests takes about a second. A concave face of n corners needs about n² of them.
const maxEarTests = 200_000_000

// Triangulator cuts faces into triangles by clipping ears, within one budget of work for them all.
//
// Clipping any corner leaves the sum of the winding numbers as it is. So the triangles cover the
// face even if it crosses itself, and they cover no more than it if it does not.
type Triangulator struct {
	tests int
	ring  []corner
}

// corner is a face's vertex in the plane of two axes, where the face runs anticlockwise.
type corner struct {
	x, y   float64
	vertex int
}

// turn is positive if a, b and c run anticlockwise.
func turn(a, b, c *corner) float64 { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }

// Append adds the triangles of a face, whose corners are places in points. A face of one or two corners gives one without area.
func (t *Triangulator) Append(triangles [][3]int, points []geom.Vec, face []int) ([][3]int, error) {
	switch n := len(face); {
	case n == 0:
		return triangles, nil
	case n <= 3:
		return append(triangles, [3]int{face[0], face[n/2], face[n-1]}), nil
	}
	t.flatten(points, face)
	if !t.isConvex() {
		for at, misses := 0, 0; len(t.ring) > 3 && misses < len(t.ring); at %= len(t.ring) {
			if t.tests += len(t.ring); t.tests > maxEarTests {
				return nil, errors.New("its concave faces have more corners than the limit allows: export the mesh as triangles")
			}
			if a, b, c := t.around(at); t.isEar(a, b, c) {
				triangles, misses = append(triangles, [3]int{a.vertex, b.vertex, c.vertex}), 0
				t.ring = slices.Delete(t.ring, at, at+1)
			} else {
				misses++
			}
			at++
		}
	}
	for i := 2; i < len(t.ring); i++ {
		triangles = append(triangles, [3]int{t.ring[0].vertex, t.ring[i-1].vertex, t.ring[i].vertex})
	}
	return triangles, nil
}

// flatten drops the axis along which the face looks largest, by Newell's normal.
func (t *Triangulator) flatten(points []geom.Vec, face []int) {
	var normal geom.Vec
	origin := points[face[0]]
	for i := 2; i < len(face); i++ {
		normal = normal.Add(points[face[i-1]].Sub(origin).Cross(points[face[i]].Sub(origin)))
	}
	t.ring = t.ring[:0]
	for _, vertex := range face {
		p := points[vertex].Sub(origin)
		switch x, y, z := math.Abs(normal.X), math.Abs(normal.Y), math.Abs(normal.Z); {
		case x > y && x > z:
			t.ring = append(t.ring, corner{p.Y * math.Copysign(1, normal.X), p.Z, vertex})
		case y > z:
			t.ring = append(t.ring, corner{p.Z * math.Copysign(1, normal.Y), p.X, vertex})
		default:
			t.ring = append(t.ring, corner{p.X * math.Copysign(1, normal.Z), p.Y, vertex})
		}
	}
}

func (t *Triangulator) around(i int) (before, at, after *corner) {
	n := len(t.ring)
	return &t.ring[(i+n-1)%n], &t.ring[i], &t.ring[(i+1)%n]
}

// isConvex is strict, since a repeated corner hides the turn that is made there.
func (t *Triangulator) isConvex() bool {
	for i := range t.ring {
		if !(turn(t.around(i)) > 0) {
			return false
		}
	}
	return true
}

// isEar reports whether the triangle at b has no area, or lies within the face.
func (t *Triangulator) isEar(a, b, c *corner) bool {
	if area := turn(a, b, c); !(area > 0) {
		return area == 0
	}
	for i := range t.ring {
		p := &t.ring[i]
		// The bridge to a hole repeats corners, which do not count.
		isAt := func(q *corner) bool { return p.x == q.x && p.y == q.y }
		if turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0 && !isAt(a) && !isAt(b) && !isAt(c) {
			return false
		}
	}
	return true
}
