package room

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/frontier"
	"github.com/obca/obca/internal/world"
)

// Room measures a vehicle's bodies against the still obstacles and the bounds of a planar world.
// It belongs to one goroutine, and prepares only the obstacles it is asked about.
type Room struct {
	Margin float64 // the clearance to keep; negative where overlap is allowed
	Work   int     // shapes looked at, a measure of time that does not depend on the clock

	world     *world.World
	bodies    [][]shape
	obstacles []shape
	ready     []bool
	dot       geom.Convex

	horizon    float64 // clearances beyond this are not told apart
	tileSize   float64
	sight      float64 // a tile lists the obstacles within this of its centre
	tileIndex  frontier.Table
	tiles      []tile
	last       tile // the latest one used, since queries come in runs
	neighbours []neighbour
	found      []int32
	barrier    barrier
}

// tile is a square of the plane; neighbours[from:to] are its obstacles, nearest first.
type tile struct {
	centre   Point
	from, to int
}

type neighbour struct {
	part     int32
	distance float64
}

// Reset prepares for a world. Obstacles are noticed from horizon beyond the margin.
func (r *Room) Reset(w *world.World, margin, horizon float64) {
	r.world, r.Margin, r.horizon, r.Work = w, margin, horizon+max(margin, 0), 0
	if r.dot == nil {
		r.dot, _ = geom.NewPolytope(2, []geom.Vec{{}}, 0) // one finite point is always valid
	}
	largest := 0.0
	r.bodies = resize(r.bodies, len(w.Bodies))
	for b, body := range w.Bodies {
		r.bodies[b] = resize(r.bodies[b], len(body.Parts))
		for i, part := range body.Parts {
			r.bodies[b][i].set(part)
			largest = max(largest, r.bodies[b][i].bound)
		}
	}
	r.obstacles = resize(r.obstacles, len(w.Obstacles.All))
	r.ready = resize(r.ready, len(r.obstacles))
	clear(r.ready)
	r.tileSize = max(largest, horizon)
	r.sight = largest + r.horizon + r.tileSize*math.Sqrt2/2
	r.tileIndex.Reset()
	r.tiles, r.neighbours, r.last = r.tiles[:0], r.neighbours[:0], tile{centre: Point{X: math.Inf(1)}}
}

// resize keeps the elements beyond the length too, for the memory they hold.
func resize[T any](s []T, n int) []T {
	s = s[:cap(s)]
	return slices.Grow(s, max(n-len(s), 0))[:n]
}

// around lists the obstacles near p, and says how much nearer to p they may be than listed.
func (r *Room) around(p Point) ([]neighbour, float64) {
	if d := p.sub(r.last.centre); math.Abs(d.X) > r.tileSize/2 || math.Abs(d.Y) > r.tileSize/2 {
		i, j := math.Floor(p.X/r.tileSize), math.Floor(p.Y/r.tileSize)
		index := r.tileIndex.At(frontier.Key(0).With(int(i)).With(int(j)))
		if *index == frontier.None {
			*index = int32(len(r.tiles))
			r.tiles = append(r.tiles, r.survey(Point{i + 0.5, j + 0.5}.scale(r.tileSize)))
		}
		r.last = r.tiles[*index]
	}
	return r.neighbours[r.last.from:r.last.to], p.sub(r.last.centre).norm()
}

func (r *Room) survey(centre Point) tile {
	reach := geom.Vec{X: r.sight, Y: r.sight}
	r.found = r.world.Obstacles.Near(centre.vec().Sub(reach), centre.vec().Add(reach), r.found[:0])
	r.Work += 4 + 2*len(r.found)
	from := len(r.neighbours)
	for _, part := range r.found {
		if !r.ready[part] {
			r.obstacles[part].set(r.world.Obstacles.All[part].Shape)
			r.ready[part] = true
		}
		if d := r.obstacles[part].distance(centre, r.dot); d < r.sight {
			r.neighbours = append(r.neighbours, neighbour{part, d})
		}
	}
	slices.SortFunc(r.neighbours[from:], func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
	return tile{centre, from, len(r.neighbours)}
}

// Distance returns the signed distance from a point to the obstacles, or limit if that is less.
func (r *Room) Distance(p Point, limit float64) float64 {
	near, doubt := r.around(p)
	for _, n := range near {
		if n.distance-doubt >= limit {
			break
		}
		r.Work++
		limit = min(limit, r.obstacles[n.part].distance(p, r.dot))
	}
	return limit
}

// Twist is how a body moves for each unit of progress: Forward along its own x axis and Turn
// about its origin, give or take Slip at any point. No point of it moves faster than Speed or
// accelerates faster than Bend.
type Twist struct{ Forward, Turn, Slip, Speed, Bend float64 }

// lasts returns the progress over which a gap that closes at the given rate stays open.
func (t *Twist) lasts(gap, closing float64) float64 {
	if gap <= 0 {
		return 0
	}
	return 2 * gap / (closing + math.Sqrt(closing*closing+2*t.Bend*gap))
}

// Probe returns a body's slack, which is its clearance less the margin, and how much progress up
// to limit is sure to keep the slack positive. The slack is exact when it is negative or the body
// overlaps; otherwise it says only that there is some.
//
// Each obstacle is held off by a fixed plane, which the body nears at a known rate, so a body
// that slides along a wall or leaves it takes long strides however near it is.
func (r *Room) Probe(body int, f *Frame, t *Twist, limit float64) (slack, free float64) {
	margin := r.Margin
	exact := max(margin, 0)
	slack, free = r.horizon-margin, limit
	if t.Speed*free > slack {
		free = slack / t.Speed
	}
	for i := range r.bodies[body] {
		part := &r.bodies[body][i]
		near, doubt := r.around(f.Place(part.centre))
		r.Work++
		for _, n := range near {
			enough := exact + free*t.Speed
			if n.distance-doubt-part.bound >= enough {
				break
			}
			obstacle := &r.obstacles[n.part]
			if part.fartherThan(f.back(obstacle.centre.sub(f.origin())), obstacle.bound+enough) {
				continue
			}
			r.Work++
			gap, away := separate(part, f, obstacle, exact+part.radius, enough)
			if gap-margin < slack {
				slack = gap - margin
			}
			if gap-margin < free*t.Speed {
				closing := t.Slip - away.X*t.Forward - part.lowest(Point{away.Y, -away.X}.scale(t.Turn))
				free = min(free, max(t.lasts(gap-margin, closing), (gap-margin)/t.Speed))
			}
		}
	}
	return slack, free
}

// fartherThan reports whether a point is surely farther from the shape than distance.
func (s *shape) fartherThan(p Point, distance float64) bool {
	x, y := math.Abs(p.X-s.centre.X)-s.half.X, math.Abs(p.Y-s.centre.Y)-s.half.Y
	return x > distance || y > distance || x > 0 && y > 0 && x*x+y*y > distance*distance
}

// boundsTolerance lets a vehicle that starts on the bounds move along them, in metres.
const boundsTolerance = 2e-4

// ProbeBounds is Probe for the frame's origin against the world's bounds.
func (r *Room) ProbeBounds(f *Frame, t *Twist, limit float64) (slack, free float64) {
	slack, free = math.Inf(1), limit
	w := r.world
	if !w.Bounded {
		return slack, free
	}
	gaps := [4]float64{f.X - w.Min.X, w.Max.X - f.X, f.Y - w.Min.Y, w.Max.Y - f.Y}
	closing := [4]float64{-f.Cos, f.Cos, -f.Sin, f.Sin}
	for i, gap := range gaps {
		if gap += boundsTolerance; gap < free*math.Abs(t.Forward) {
			slack, free = min(slack, gap), min(free, t.lasts(gap, closing[i]*t.Forward))
		}
	}
	return slack, free
}

// Clearance returns a lower bound on a body's signed distance to the obstacles, up to the
// horizon. It is exact below the margin.
func (r *Room) Clearance(body int, f *Frame) float64 {
	least := r.horizon
	for i := range r.bodies[body] {
		part := &r.bodies[body][i]
		near, doubt := r.around(f.Place(part.centre))
		for _, n := range near {
			if n.distance-doubt-part.bound >= max(least, 0) {
				break
			}
			r.Work++
			gap, _ := separate(part, f, &r.obstacles[n.part], least, least)
			least = min(least, gap)
		}
	}
	return least
}

// Disc is a disc fixed to a body.
type Disc struct {
	Centre Point
	Radius float64
}

// Inscribed returns a large disc inside the body, near the body's origin.
func (r *Room) Inscribed(body int) Disc {
	best := Disc{Radius: math.Inf(-1)}
	for i := range r.bodies[body] {
		part := &r.bodies[body][i]
		middle := inside(part.convex)
		for step := range 5 {
			centre := middle.scale(float64(step) / 4)
			if radius := -part.distance(centre, r.dot); radius > best.Radius+0.01*part.bound {
				best = Disc{centre, radius}
			}
		}
	}
	best.Radius = max(best.Radius, 0)
	return best
}
