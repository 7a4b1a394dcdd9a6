package ocp

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/avoid"
)

// The preferred margin is a second block for each pair, whose slack is cheap. Its linear price keeps all of
// that margin where there is room, and its higher powers find the middle where there is not.

// To have none of the preferred room on one side costs these shares of an interval: linearly, by the square,
// and by the fourth power, which keeps the narrowest place from being traded for room on the way to it.
const roomLinear, roomSquare, roomFourth = 0.25, 5, 4

// A block's price is for an interval, however long, so the solver would draw the knots away from a tight
// place. The steps' springs are this many times as stiff against that.
const roomStiffness = 8

// From an end that has less, the room that is asked for grows by this share of the distance.
const roomGrowth = 0.3

// A preference counts as at least this share of the vehicle's width, which bounds its prices. Beyond the
// greater of these, in reaches and in metres, it would pair every interval with every obstacle, and is cut short.
const leastRoom, mostRoomReaches, mostRoom = 0.05, 10, 10

// room is the Term for the preferred margin.
type room struct {
	obstacles
	most []float64 // for each interval, the most of it that is asked for
}

// Load implements Term.
func (r *room) Load(b *Builder) Reviser {
	p := b.program
	if p.task.Preferred == 0 {
		return nil
	}
	p.steps.anchored = true
	r.most = p.arena.Vector(len(p.spans))
	for k := range p.spans {
		p.spans[k].parameters[stepStiffnessParameter] *= roomStiffness
		r.most[k] = math.Inf(1)
	}
	reviser := r.watch(p, r, 0)
	r.spareEnds()
	return reviser
}

func (r *room) widest() float64 {
	return min(r.task.Preferred, max(mostRoomReaches*r.task.World.Bodies[0].Reach, mostRoom))
}

func (r *room) ask(pair *avoid.Pair, k int, extra float64) bool {
	s, required := &r.spans[k], r.task.marginFrom(extra)
	least := required + s.extra
	pair.Margin = max(min(r.widest(), r.most[k]), least)
	spare, share := max(pair.Margin-least, leastRoom*r.RowScale), min(s.guessedStep/r.Scale[r.t.step], longestStep)
	pair.Penalty = avoid.Penalty{Linear: share * roomLinear / spare, Quadratic: share * 2 * roomSquare / (spare * spare), Quartic: share * 4 * roomFourth / math.Pow(spare, 4)}
	return r.widest() > required
}

// settle takes the planes, since the paper's distance form has no slack.
func (r *room) settle(*avoid.Pair, int, float64) avoid.Formulation { return avoid.Planes }

// spareEnds asks for less room near an end that cannot have it. A price that cannot be avoided
// would only make the solver dawdle elsewhere.
func (r *room) spareEnds() {
	w, guess := r.task.World, r.guess
	e, poses := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))
	places := make([]geom.Vec, len(guess.X))
	for k, x := range guess.X {
		e.Poses(x, poses)
		places[k] = poses[0].T
	}
	for _, end := range [2]int{0, len(r.most)} {
		e.Poses(guess.X[end], poses)
		nearest, found := w.Obstacles.Nearest(w.Bodies, poses, guess.T[end], r.task.Preferred)
		if end > 0 {
			nearest.Distance += r.goal.Leeway() // it may move away
		}
		for k := 0; found && k < len(r.most); k++ {
			away := min(places[k].Sub(places[end]).Norm(), places[k+1].Sub(places[end]).Norm())
			r.most[k] = min(r.most[k], nearest.Distance+roomGrowth*away)
		}
	}
}
