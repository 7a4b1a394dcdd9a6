package world

import (
	"context"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/cluster"
)

// clusterLayer makes a part of each cluster of the solids. It takes over the slices.
func clusterLayer(ctx context.Context, name string, dim int, centres []geom.Vec, kindOf []int32, kinds []cluster.Kind) (layer, error) {
	clusters, err := cluster.Split(ctx, centres, kindOf, kinds)
	if err != nil {
		return layer{}, err
	}
	parts := make([]Part, len(clusters))
	for i := range clusters {
		box := clusters[i].Box
		around, err := geom.NewPolytope(dim, []geom.Vec{box.Lo.Add(box.Hi).Scale(0.5)}, box.Hi.Sub(box.Lo).Norm()/2)
		if err != nil {
			return layer{}, err
		}
		parts[i] = Part{Shape: around, Name: name, Lo: box.Lo, Hi: box.Hi, Cluster: &clusters[i]}
	}
	return newLayer(parts), ctx.Err()
}

// Member returns one solid of a cluster as a part of its own. Its Pose places its Shape.
func (p *Part) Member(i int) Part {
	box := p.Cluster.BoxOf(i)
	return Part{Shape: p.Cluster.Kind(i).Shape(), Name: p.Name, Lo: box.Lo, Hi: box.Hi, Extra: p.Extra, Height: p.Height, offset: p.Cluster.Centres[i]}
}

// Separation measures a posed shape against the part at time t, or against the nearest member of a
// cluster. It is exact below limit; otherwise its Distance may be any that is not below.
func (p *Part) Separation(shape geom.Convex, at geom.Pose, t, limit float64) geom.Separation {
	if p.Cluster == nil {
		return geom.SignedDistance(shape, at, p.Shape, p.Pose(t))
	}
	best, box, place := geom.Separation{Distance: limit}, boxAround(shape, at), geom.Identity()
	for i := range p.Cluster.Near(box, limit).All {
		if own := p.Cluster.BoxOf(i); box.Gap(&own) < best.Distance {
			place.T = p.Cluster.Centres[i]
			if s := geom.SignedDistance(shape, at, p.Cluster.Kind(i).Shape(), place); s.Distance < best.Distance {
				best = s
			}
		}
	}
	return best
}

// Facing returns the members of a cluster that are within reach of a posed shape, less each that
// lies behind the plane which parts the shape from a nearer one.
func (p *Part) Facing(shape geom.Convex, at geom.Pose, reach float64) (facing cluster.Members) {
	var distances [cluster.MaxSize]float64
	var normals [cluster.MaxSize]geom.Vec
	var left cluster.Members
	c, box, place := p.Cluster, boxAround(shape, at), geom.Identity()
	for i := range c.Near(box, reach).All {
		place.T = c.Centres[i]
		if s := geom.SignedDistance(shape, at, c.Kind(i).Shape(), place); s.Distance < reach {
			distances[i], normals[i], left = s.Distance, s.Normal, left|1<<i
		}
	}
	for left != 0 {
		nearest := -1
		for i := range left.All {
			if nearest < 0 || distances[i] < distances[nearest] {
				nearest = i
			}
		}
		n := normals[nearest]
		height := func(i int) float64 { return n.Dot(c.Centres[i]) + c.Kind(i).Height(n) }
		for i := range left.All {
			if i == nearest || height(i) <= height(nearest) {
				left &^= 1 << i
			}
		}
		facing |= 1 << nearest
	}
	return facing
}

// cellBoxes gathers boxes of whole cells as the solids of clusters.
type cellBoxes struct {
	dim        int
	frame      geom.Pose // from the corner of cell 0, in metres, to the local frame
	resolution float64

	centres []geom.Vec
	kindOf  []int32
	halves  []geom.Vec      // for each kind
	known   map[int64]int32 // by size
}

func (b *cellBoxes) add(corner, size [3]int32) {
	metres := func(v [3]int32) geom.Vec {
		return geom.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])}.Scale(b.resolution)
	}
	key := int64(size[0]) | int64(size[1])<<20 | int64(size[2])<<40
	kind, known := b.known[key]
	if !known {
		if kind = int32(len(b.halves)); kind == 0 {
			b.known = map[int64]int32{}
		}
		b.known[key], b.halves = kind, append(b.halves, metres(size).Scale(0.5))
	}
	b.centres, b.kindOf = append(b.centres, b.frame.Apply(metres(corner).Add(b.halves[kind]))), append(b.kindOf, kind)
}

func (b *cellBoxes) layer(ctx context.Context) (layer, error) {
	kinds := make([]cluster.Kind, len(b.halves))
	for i, half := range b.halves {
		var err error
		if kinds[i], err = cluster.NewKind(b.dim, b.frame.R, half, 0); err != nil {
			return layer{}, err
		}
	}
	return clusterLayer(ctx, MapName, b.dim, b.centres, b.kindOf, kinds)
}
