package world

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"strconv"
	"sync"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world/cluster"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// Part is one convex piece of an obstacle, or a cluster of many small ones.
type Part struct {
	Shape  geom.Convex
	Name   string   // the obstacle's name, or "obstacle 3", or MapName
	Motion *Motion  // nil: the part stands still, and Shape is in the local frame
	Lo, Hi geom.Vec // a box around it at all times, and around a positive Extra
	Extra  float64  // by how much its margin exceeds the world's
	Height Height
	// Cluster, if it is not nil, has the solids that the part stands for. They stand still, and Shape
	// is only a ball around them: measure with Separation, or against each Member.
	Cluster *cluster.Cluster

	offset geom.Vec // of a member
}

// Pose places Shape in the local frame at time t.
func (p *Part) Pose(t float64) geom.Pose {
	if p.Motion == nil {
		return geom.Pose{R: geom.Identity().R, T: p.offset}
	}
	return p.Motion.Pose(t)
}

// Motion is interpolated linearly between its waypoints, and held before the first and after the last.
type Motion struct {
	Waypoints []scenario.Waypoint // local, sorted by time, at least one

	indexing sync.Once
	legs     []Stretch // see indexLegs
}

// After returns the place of the first waypoint later than t, or their number.
func (m *Motion) After(t float64) int {
	return sort.Search(len(m.Waypoints), func(i int) bool { return m.Waypoints[i].T > t })
}

// Pose returns the obstacle's frame at time t.
func (m *Motion) Pose(t float64) geom.Pose {
	w := m.at(t)
	pose := geom.PlanarPose(w.X, w.Y, w.Yaw)
	pose.T.Z = w.Z
	return pose
}

func (m *Motion) at(t float64) scenario.Waypoint {
	i := m.After(t)
	a, b := m.Waypoints[max(i-1, 0)], m.Waypoints[min(i, len(m.Waypoints)-1)]
	share := 0.0
	if b.T > a.T {
		share = (t - a.T) / (b.T - a.T)
	}
	return scenario.Waypoint{T: t, X: a.X + share*(b.X-a.X), Y: a.Y + share*(b.Y-a.Y), Z: a.Z + share*(b.Z-a.Z), Yaw: a.Yaw + share*(b.Yaw-a.Yaw)}
}

func (m *Motion) turns() bool {
	return slices.ContainsFunc(m.Waypoints, func(w scenario.Waypoint) bool { return w.Yaw != m.Waypoints[0].Yaw })
}

// sweeper returns the function that gives a box around a shape at all times. It reads the waypoints once for all parts.
func (m *Motion) sweeper() func(geom.Convex) index.Box {
	path, turns := index.Empty(), m.turns()
	for _, w := range m.Waypoints {
		at := geom.Vec{X: w.X, Y: w.Y, Z: w.Z}
		path = path.Union(index.Box{Lo: at, Hi: at})
	}
	return func(shape geom.Convex) index.Box {
		own := boxAround(shape, geom.PlanarPose(0, 0, m.Waypoints[0].Yaw))
		if turns {
			r := Reach(shape)
			own.Lo.X, own.Lo.Y, own.Hi.X, own.Hi.Y = -r, -r, r, r
		}
		return index.Box{Lo: path.Lo.Add(own.Lo), Hi: path.Hi.Add(own.Hi)}
	}
}

// LocalMotion returns an obstacle's motion in the frame at origin, or nil if it has none,
// and the point from which to measure its shape.
func LocalMotion(o scenario.Obstacle, origin geom.Vec) (*Motion, geom.Vec) {
	if len(o.Motion) == 0 {
		return nil, origin
	}
	m := &Motion{Waypoints: slices.Clone(o.Motion)}
	slices.SortStableFunc(m.Waypoints, func(a, b scenario.Waypoint) int { return cmp.Compare(a.T, b.T) })
	// A shape may be given in map coordinates with a motion of small shifts. Unless it turns,
	// the large offset can be taken from the shape instead of the waypoints.
	var pivot geom.Vec
	if first := m.Pose(m.Waypoints[0].T); !m.turns() && first.T.Norm() < origin.Sub(first.T).Norm() {
		pivot, origin = first.R.TMulVec(origin), geom.Vec{}
	}
	for i := range m.Waypoints {
		w := &m.Waypoints[i]
		w.X, w.Y, w.Z = w.X-origin.X, w.Y-origin.Y, w.Z-origin.Z
	}
	return m, pivot
}

func obstacleName(o scenario.Obstacle, place int) string {
	if o.Name != "" {
		return o.Name
	}
	return "obstacle " + strconv.Itoa(place+1)
}

func obstacleParts(ctx context.Context, o scenario.Obstacle, name string, dim int, origin geom.Vec) ([]Part, error) {
	motion, pivot := LocalMotion(o, origin)
	shapes, heights, err := prisms(ctx, o.Shape, HeightOf(o), dim, pivot)
	if err != nil {
		return nil, err
	}
	parts := partsOf(shapes, name, motion)
	for i, h := range heights {
		parts[i].Height = h
	}
	return parts, nil
}

func partsOf(shapes []geom.Convex, name string, motion *Motion) []Part {
	parts := make([]Part, len(shapes))
	for i, shape := range shapes {
		parts[i] = stillPart(shape, name)
	}
	if motion != nil {
		sweep := motion.sweeper()
		for i, shape := range shapes {
			box := sweep(shape)
			parts[i].Motion, parts[i].Lo, parts[i].Hi = motion, box.Lo, box.Hi
		}
	}
	return parts
}

func stillPart(shape geom.Convex, name string) Part {
	box := boxAround(shape, geom.Identity())
	return Part{Shape: shape, Name: name, Lo: box.Lo, Hi: box.Hi}
}

func boxAround(shape geom.Convex, at geom.Pose) index.Box {
	lo, hi := geom.Bounds(shape, at)
	return index.Box{Lo: lo, Hi: hi}
}
