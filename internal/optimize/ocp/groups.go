package ocp

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/world/cluster"
	"github.com/obca/obca/internal/world/facet"
	"github.com/obca/obca/internal/world/index"
)

// A block for each point of a cloud would be far too many. So the members of clusters that come
// near an interval are put into groups: the nearest gives a plane, all that lie behind that plane
// join it, and so on with the rest. A group's convex hull is then one obstacle, for that interval
// alone. As the plane separates it from the body, no hull shuts a way that the iterate is taking.

const (
	// A member may stand in front of its group's plane by this share of what the pair has to spare,
	// or is short of, and by flush metres: less than the verifier's tolerance.
	spareShare, flush = 0.5, 3e-4
	// A member that is this many times as large as the body's surroundings stays alone, since a hull
	// with it would cover free space far from the plane.
	largeMember = 2
	// A hull with more corners, as on a finely curved surface, would make a large block: its envelope stands in for it.
	mostGroupCorners = 100
)

// held is the members of a cluster that have a block with one part of a view's body.
type held struct {
	bodyPart, part int32
	members        cluster.Members
	term           int
}

// member is one that is near and has no block.
type member struct {
	centre geom.Vec
	kind   *cluster.Kind
	gap    float64 // a lower bound
	held   int32   // the place in the view's list
	bit    cluster.Members
	large  bool
}

// envelope holds a body part at all of an interval's control poses: it is inside both a capsule and a box.
type envelope struct {
	from, to geom.Vec
	radius   float64
	frame    geom.Pose
	box      index.Box // in frame
}

func envelopeOf(pair *avoid.Pair, y []float64) (e envelope) {
	lo, hi := geom.Bounds(pair.Body, geom.Identity())
	centre, bound := lo.Add(hi).Scale(0.5), hi.Sub(lo).Norm()/2
	if ball, ok := pair.Body.(*geom.Polytope); ok && len(ball.Vertices()) == 1 {
		bound = ball.Radius()
	}
	e.frame, e.box = pair.Pose(y, 0), index.Empty()
	e.from, e.to = e.frame.Apply(centre), pair.Pose(y, pair.Controls-1).Apply(centre)
	for j := range pair.Controls {
		pose := pair.Pose(y, j)
		lo, hi := geom.Bounds(pair.Body, e.frame.Inverse().Mul(pose))
		e.box, e.radius = e.box.Union(index.Box{Lo: lo, Hi: hi}), max(e.radius, bound+e.fromAxis(pose.Apply(centre)))
	}
	return e
}

func (e *envelope) fromAxis(p geom.Vec) float64 {
	d, axis := p.Sub(e.from), e.to.Sub(e.from)
	if along, square := d.Dot(axis), axis.Dot(axis); along >= square {
		d = p.Sub(e.to)
	} else if along > 0 {
		d = d.Sub(axis.Scale(along / square))
	}
	return d.Norm()
}

// gap is about the signed distance to a member, and no more.
func (e *envelope) gap(centre geom.Vec, kind *cluster.Kind, dim int) float64 {
	p := e.frame.R.TMulVec(centre.Sub(e.frame.T))
	over := geom.Vec{X: max(e.box.Lo.X-p.X, p.X-e.box.Hi.X), Y: max(e.box.Lo.Y-p.Y, p.Y-e.box.Hi.Y), Z: math.Inf(-1)}
	if dim == 3 {
		over.Z = max(e.box.Lo.Z-p.Z, p.Z-e.box.Hi.Z)
	}
	gap := max(over.X, over.Y, over.Z)
	if gap > 0 {
		gap = geom.Vec{X: max(over.X, 0), Y: max(over.Y, 0), Z: max(over.Z, 0)}.Norm()
	}
	return max(gap, e.fromAxis(centre)-e.radius) - kind.Reach()
}

// heldOf returns the place of a cluster in the view's list, which it adds if need be.
func (v *view) heldOf(bodyPart, part int32, term int) int32 {
	for i, h := range v.held {
		if h.part == part && h.bodyPart == bodyPart && h.term == term {
			return int32(i)
		}
	}
	v.held = append(v.held, held{bodyPart: bodyPart, part: part, term: term})
	return int32(len(v.held) - 1)
}

// screenClusters gives a block to each near member of the clusters that has none.
func (o *obstacles) screenClusters(v *view, bodyPart int, clusters []int32) {
	parts := o.task.World.Obstacles.All
	for len(clusters) > 0 { // those of one cloud come together, and no group may have two margins
		extra, alike := parts[clusters[0]].Extra, 1
		for alike < len(clusters) && parts[clusters[alike]].Extra == extra {
			alike++
		}
		if pair, asked := o.pairFor(v, bodyPart, extra); asked {
			o.screenMembers(v, bodyPart, clusters[:alike], *pair)
		}
		clusters = clusters[alike:]
	}
}

func (o *obstacles) screenMembers(v *view, bodyPart int, clusters []int32, pair avoid.Pair) {
	e, within := envelopeOf(&pair, v.Features), pair.Margin+o.near
	near := o.members[:0]
	for _, part := range clusters {
		c := o.task.World.Obstacles.All[part].Cluster
		found := c.Along(e.from, e.to, e.radius+within)
		if found == 0 {
			continue
		}
		place := v.heldOf(int32(bodyPart), part, o.term)
		for i := range (found &^ v.held[place].members).All {
			kind := c.Kind(i)
			if gap := e.gap(c.Centres[i], kind, pair.Dim); gap < within {
				near = append(near, member{c.Centres[i], kind, gap, place, 1 << i, kind.Reach() > largeMember*(e.radius+within)})
			}
		}
	}
	for o.members = near; len(near) > 0; {
		near = o.takeGroup(v, bodyPart, pair, near)
	}
}

// takeGroup adds the block for the nearest member and those behind it, and returns the rest.
func (o *obstacles) takeGroup(v *view, bodyPart int, pair avoid.Pair, near []member) []member {
	nearest := 0
	for i := range near {
		if near[i].gap < near[nearest].gap {
			nearest = i
		}
	}
	seed := near[nearest]
	pair.Obstacle, pair.Offset = seed.kind.Shape(), seed.centre
	gap := o.aim(v, &pair)
	n := pair.Normal
	level, far := n.Dot(seed.centre)+seed.kind.Height(n), gap > pair.Margin+o.near
	if far {
		level += gap - pair.Margin - o.near // all behind that are out of reach too
	} else {
		level += flush + spareShare*math.Abs(gap-pair.Margin)
	}
	rest, k := near[:0], key{o.term, int(v.held[seed.held].part), v.body, bodyPart}
	o.corners = o.corners[:0]
	for i, m := range near {
		if i != nearest && (n.Dot(m.centre)+m.kind.Height(n) > level || !far && (m.large || seed.large) || m.kind.Radius() != seed.kind.Radius()) {
			rest = append(rest, m)
		} else if !far {
			h := &v.held[m.held]
			h.members |= m.bit
			if _, crowded := o.task.Crowded[int(h.part)]; crowded {
				k.id = int(h.part)
			}
			for _, corner := range m.kind.Corners() {
				o.corners = append(o.corners, m.centre.Add(corner))
			}
		}
	}
	if far {
		return rest
	}
	hull, err := geom.NewPolytope(pair.Dim, o.corners, seed.kind.Radius())
	if err == nil && len(hull.Vertices()) > mostGroupCorners {
		hull, err = facet.Envelope(pair.Dim, hull.Vertices(), n, hull.Radius())
	}
	if err != nil { // the corners are finite, so this cannot be; the verifier would see the gap
		return rest
	}
	pair.Obstacle, pair.Offset = hull, geom.Vec{}
	along := pair.Gap(v.Features, n)
	gap = o.aim(v, &pair)
	if along > gap {
		pair.Normal, gap = n, along
	}
	o.keepApart(v, k, pair, gap)
	return rest
}
