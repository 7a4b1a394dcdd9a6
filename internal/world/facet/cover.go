package facet

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/index"
)

// padding keeps an envelope solid, and outside its points whatever the rounding. It is in metres.
const padding = 1e-4

// Envelope returns a polytope of few sides that holds the points, grown by radius. Its sides are square
// to fixed directions about a unit vector, and lie closest together round that. This is a discrete oriented polytope.
func Envelope(dim int, points []geom.Vec, front geom.Vec, radius float64) (*geom.Polytope, error) {
	left := geom.Vec{X: 1}
	if front.X != 0 || front.Y != 0 {
		left = geom.Vec{X: -front.Y, Y: front.X}.Unit()
	}
	up, around := front.Cross(left), 2
	tilts := []float64{15, 30, 45, 67.5, 90, 112.5, 135, 157.5} // in degrees
	if dim == 3 {
		tilts, around = []float64{20, 50, 90, 135}, 8
	}
	normals := []geom.Vec{front, front.Scale(-1)}
	for _, tilt := range tilts {
		across, along := math.Sincos(tilt * math.Pi / 180)
		for k := range around {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(around))
			side := left.Scale(cos)
			if dim == 3 {
				side = side.Add(up.Scale(sin))
			}
			normals = append(normals, front.Scale(along).Add(side.Scale(across)))
		}
	}
	offsets := make([]float64, len(normals))
	for i, normal := range normals {
		for _, p := range points { // the first gives 0
			offsets[i] = max(offsets[i], normal.Dot(p.Sub(points[0])))
		}
		offsets[i] += padding
	}
	centred, err := geom.NewHalfspaces(dim, normals, offsets)
	if err != nil {
		return nil, err
	}
	corners := slices.Clone(centred.Vertices())
	for i := range corners {
		corners[i] = corners[i].Add(points[0])
	}
	return geom.NewPolytope(dim, corners, radius)
}

// MostCorners is the most that an envelope has.
func MostCorners(dim int) int { return [...]int{2: 18, 3: 64}[dim] }

// Piece is some facets, and a convex part that holds them.
type Piece struct {
	Hull           *geom.Polytope // their hull, or its envelope if that has fewer corners
	facets         []Facet
	axis           int // of the longest side of the box around them
	length, middle float64
}

// Cover returns pieces whose union holds the facets, grown by radius. It halves the longest until there are so many.
func Cover(dim int, facets []Facet, pieces int, radius float64) ([]Piece, error) {
	all := []Piece{newPiece(facets)}
	for len(all) < pieces {
		longest := 0
		for i := range all {
			if all[i].length > all[longest].length {
				longest = i
			}
		}
		halves := all[longest].halves()
		all[longest], all = halves[0], append(all, halves[1])
	}
	for i := range all {
		if err := all[i].wrap(dim, radius); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Refine appends the piece's hull, or if that intrudes where it must not, what its halves give.
func (p Piece) Refine(intrudes func(geom.Convex) bool, into []geom.Convex) ([]geom.Convex, error) {
	if len(p.facets) == 1 || p.length <= padding || !intrudes(p.Hull) {
		return append(into, p.Hull), nil
	}
	for _, half := range p.halves() {
		err := half.wrap(p.Hull.Dim(), p.Hull.Radius())
		if err == nil {
			into, err = half.Refine(intrudes, into)
		}
		if err != nil {
			return nil, err
		}
	}
	return into, nil
}

func newPiece(facets []Facet) Piece {
	box := index.Empty()
	for _, f := range facets {
		box = box.Union(f.Box())
	}
	length, axis := Length(box)
	return Piece{nil, facets, axis, length, (*coordinate(&box.Lo, axis) + *coordinate(&box.Hi, axis)) / 2}
}

func (p *Piece) wrap(dim int, radius float64) (err error) {
	p.Hull, err = geom.NewPolytope(dim, slices.Concat(p.facets...), radius)
	if err == nil && len(p.Hull.Vertices()) > MostCorners(dim) {
		p.Hull, err = Envelope(dim, p.Hull.Vertices(), geom.Vec{X: 1}, radius)
	}
	return err
}

// halves are never empty, since the corners at the box's ends are on either side.
func (p Piece) halves() (both [2]Piece) {
	for i, side := range [2]float64{-1, 1} {
		var facets []Facet
		for _, f := range p.facets {
			if part := f.Clip(p.axis, p.middle, side, nil); len(part) > 0 {
				facets = append(facets, part)
			}
		}
		both[i] = newPiece(facets)
	}
	return both
}
