package world

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/cluster"
	"github.com/obca/obca/internal/world/facet"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

const (
	// Up to fewFacets are parts of their own, as the walls of a room would be if they were listed. More go into clusters.
	fewFacets = 256
	// A cluster's members are first sifted by the balls around them, so facets are cut to this length, in metres,
	// or to a multiple that adds about mostPieces.
	finestGrain, mostPieces = 0.5, 200_000
	// wallWidth is the width, in metres, below which a projected face is a segment. It is far within Shortfall.
	wallWidth = 1e-9
)

// Bulk is a cloud or a mesh.
type Bulk struct {
	scenario.Cloud
	onlyFaces bool // its points are only their corners
}

// BulkOf reports whether a shape is a cloud or a mesh.
func BulkOf(shape scenario.Shape) (Bulk, bool) {
	if m, ok := shape.(scenario.Mesh); ok {
		return Bulk{scenario.Cloud{Points: m.Vertices, Faces: m.Faces, Z: m.Z}, true}, true
	}
	cloud, ok := shape.(scenario.Cloud)
	return Bulk{Cloud: cloud}, ok
}

// LoosePoints returns the points that count and are in no face, seen from origin and, in the plane, projected.
func (b Bulk) LoosePoints(dim int, origin geom.Vec) []geom.Vec {
	if b.onlyFaces {
		return nil
	}
	var inFace []bool
	if len(b.Faces) > 0 {
		inFace = make([]bool, len(b.Points))
	}
	for _, f := range b.Faces {
		inFace[f[0]], inFace[f[1]], inFace[f[2]] = true, true, true
	}
	points := make([]geom.Vec, 0, len(b.Points))
	for i, p := range b.Points {
		if b.Counts(p) && (inFace == nil || !inFace[i]) {
			p = p.Sub(origin)
			if dim == 2 {
				p.Z = 0
			}
			points = append(points, p)
		}
	}
	return points
}

// facets yields each face, cut to the heights, seen from origin and, in the plane, projected. Each is valid until the next.
func (b Bulk) facets(dim int, origin geom.Vec) iter.Seq[facet.Facet] {
	return func(yield func(facet.Facet) bool) {
		var f, above facet.Facet
		across := geom.Vec{X: origin.X, Y: origin.Y} // the heights are compared as they were given
		for _, face := range b.Faces {
			f = append(f[:0], b.Points[face[0]].Sub(across), b.Points[face[1]].Sub(across), b.Points[face[2]].Sub(across))
			if b.Z != nil {
				above = f.Clip(2, b.Z.Min, 1, above[:0])
				f = above.Clip(2, b.Z.Max, -1, f[:0])
			}
			for i := range f {
				f[i].Z -= origin.Z
				if dim == 2 {
					f[i].Z = 0
				}
			}
			if len(f) > 0 && !yield(f) {
				return
			}
		}
	}
}

// Facets returns those of the faces. In the plane, a wall's are its segments, each once.
func (b Bulk) Facets(ctx context.Context, dim int, origin geom.Vec) ([]facet.Facet, error) {
	var all facetList
	walls := map[[4]float64]bool{}
	for f := range b.facets(dim, origin) {
		if dim == 2 {
			if from, to, isWall := f.Segment(wallWidth); isWall {
				key := [4]float64{from.X, from.Y, to.X, to.Y}
				if walls[key] {
					continue
				}
				f, walls[key] = append(f[:0], from, to), true
			}
		}
		all.add(f)
		if len(all.facets)%cornersInBlock == 0 && ctx.Err() != nil {
			break
		}
	}
	return all.facets, ctx.Err()
}

// facetList keeps copies, in blocks of memory.
type facetList struct {
	facets []facet.Facet
	block  []geom.Vec
}

const cornersInBlock = 1024

func (l *facetList) add(f facet.Facet) {
	if len(l.block)+len(f) > cap(l.block) {
		l.block = make([]geom.Vec, 0, cornersInBlock)
	}
	l.block = append(l.block, f...)
	l.facets = append(l.facets, slices.Clip(l.block[len(l.block)-len(f):]))
}

// diced cuts the long facets into pieces.
func diced(facets []facet.Facet) []facet.Facet {
	var area, length float64
	var long, short []facet.Facet = nil, facets[:0]
	for _, f := range facets {
		if own, _ := facet.Length(f.Box()); own > finestGrain {
			area, length, long = area+f.Area().Norm(), length+own, append(long, f)
		} else {
			short = append(short, f)
		}
	}
	// Halving leaves pieces of 0.7 grains on average, so a wide facet gives 2·area/grain² of them, and a narrow one 1.4·length/grain.
	grain, pieces := max(finestGrain, 2*math.Sqrt(area/mostPieces), 3*length/mostPieces), facetList{facets: short}
	for _, f := range long {
		f.Dice(grain, index.Everywhere(), pieces.add)
	}
	return pieces.facets
}

// solids returns the facets, and each loose point as one.
func (b Bulk) solids(ctx context.Context, dim int, origin geom.Vec) ([]facet.Facet, error) {
	facets, err := b.Facets(ctx, dim, origin)
	for point := range slices.Chunk(b.LoosePoints(dim, origin), 1) {
		facets = append(facets, point)
	}
	return facets, err
}

// parts is for a cloud or a mesh that is small enough for a part for each point and each face.
func (b Bulk) parts(ctx context.Context, dim int, origin geom.Vec) ([]geom.Convex, error) {
	facets, err := b.solids(ctx, dim, origin)
	if err != nil {
		return nil, err
	}
	return grown(dim, facets, b.Radius)
}

func grown(dim int, facets []facet.Facet, radius float64) ([]geom.Convex, error) {
	parts := make([]geom.Convex, len(facets))
	for i, f := range facets {
		var err error
		if parts[i], err = geom.NewPolytope(dim, f, radius); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// compiledCloud is the parts of a cloud or a mesh that stands still, with what they were made from.
type compiledCloud struct {
	source Bulk
	name   string
	extra  float64
	height Height
	origin geom.Vec
	dim    int
	layers []layer
}

// addCloud takes the parts from the last world if that has them.
func (w *draft) addCloud(ctx context.Context, b Bulk, name string, extra float64, h Height, last []*compiledCloud) error {
	for _, c := range last {
		if c.name == name && c.extra == extra && c.height == h && c.origin == w.Origin && c.dim == w.Dim && c.source.equals(b) {
			w.clouds = append(w.clouds, c)
			return nil
		}
	}
	c := &compiledCloud{source: b, name: name, extra: extra, height: h, origin: w.Origin, dim: w.Dim}
	c.source.Points, c.source.Faces = slices.Clone(b.Points), slices.Clone(b.Faces)
	if b.Z != nil {
		c.source.Z = new(*b.Z)
	}
	for _, compile := range []func(context.Context) (layer, error){c.pointLayer, c.faceLayer} {
		l, err := compile(ctx)
		if err != nil {
			return err
		}
		if extra != 0 || h != EveryHeight {
			l = newLayer(withHeight(withExtra(l.parts, extra, w.Dim), h))
		}
		c.layers = append(c.layers, l)
	}
	w.clouds = append(w.clouds, c)
	return nil
}

func (c *compiledCloud) pointLayer(ctx context.Context) (layer, error) {
	ball, err := cluster.NewKind(c.dim, geom.Identity().R, geom.Vec{}, c.source.Radius)
	if err != nil {
		return layer{}, err
	}
	return clusterLayer(ctx, c.name, c.dim, c.source.LoosePoints(c.dim, c.origin), nil, []cluster.Kind{ball})
}

func (c *compiledCloud) faceLayer(ctx context.Context) (layer, error) {
	facets, err := c.source.Facets(ctx, c.dim, c.origin)
	if err != nil {
		return layer{}, err
	}
	if len(facets) > fewFacets {
		centres, kindOf, kinds := cluster.OfFacets(c.dim, diced(facets), c.source.Radius)
		return clusterLayer(ctx, c.name, c.dim, centres, kindOf, kinds)
	}
	shapes, err := grown(c.dim, facets, c.source.Radius)
	return newLayer(partsOf(shapes, c.name, nil)), err
}

func (b Bulk) equals(o Bulk) bool {
	return b.Radius == o.Radius && b.onlyFaces == o.onlyFaces && (b.Z == nil) == (o.Z == nil) && (b.Z == nil || *b.Z == *o.Z) && slices.Equal(b.Faces, o.Faces) &&
		slices.EqualFunc(b.Points, o.Points, func(p, q geom.Vec) bool { return p == q || len(b.Faces) == 0 && !b.Counts(p) && !b.Counts(q) })
}
