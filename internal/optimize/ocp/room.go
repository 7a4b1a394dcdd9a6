package ocp

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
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

// demand is what a block asks of a pair.
type demand struct {
	extra     float64 // the obstacle's
	preferred bool
}

// marginFor returns the clearance that a demand asks for.
func (p *Program) marginFor(d demand) float64 {
	if w := p.task.World; d.preferred {
		return min(p.task.Preferred, max(mostRoomReaches*w.Bodies[0].Reach, mostRoom))
	} else if d.extra != 0 {
		const least = 1e-3 // as the task's is
		return max(w.Margin+d.extra, least)
	}
	return p.task.Margin
}

// demands lists what is asked of the pairs with an obstacle.
func (p *Program) demands(extra float64) ([2]demand, int) {
	both := [2]demand{{extra, false}, {extra, true}}
	if p.marginFor(both[1]) > p.marginFor(both[0]) {
		return both, 2
	}
	return both, 1
}

// widestMargin is the most that is asked of a part without an extra.
func (p *Program) widestMargin() float64 {
	return max(p.task.Margin, p.marginFor(demand{preferred: true}))
}

// pairFor returns a pair that has no obstacle yet.
func (p *Program) pairFor(v *view, bodyPart int, d demand) avoid.Pair {
	s := &p.spans[v.Stage]
	pair := avoid.Pair{Layout: p.t.layouts[v.body], Body: p.task.World.Bodies[v.body].Parts[bodyPart], Margin: p.marginFor(d), Penalty: p.penalty}
	if !d.preferred {
		pair.Margin += s.extra
		return pair
	}
	least := p.marginFor(demand{extra: d.extra}) + s.extra
	pair.Margin = max(min(pair.Margin, s.room), least)
	room, share := max(pair.Margin-least, leastRoom*p.RowScale), min(s.guessedStep/p.Scale[p.t.step], longestStep)
	pair.Penalty = avoid.Penalty{Linear: share * roomLinear / room, Quadratic: share * 2 * roomSquare / (room * room), Quartic: share * 4 * roomFourth / math.Pow(room, 4)}
	return pair
}

// limitRoom asks for less room near an end that cannot have it. A price that cannot be avoided
// would only make the solver dawdle elsewhere.
func (p *Program) limitRoom(guess traj.Trajectory) {
	w := p.task.World
	for k := range p.spans {
		p.spans[k].room = math.Inf(1)
	}
	if p.task.Preferred == 0 {
		return
	}
	for k := range p.spans {
		p.spans[k].parameters[stepStiffnessParameter] *= roomStiffness
	}
	e, poses := w.System.Evaluator(), make([]geom.Pose, len(w.Bodies))
	places := make([]geom.Vec, len(guess.X))
	for k, x := range guess.X {
		e.Poses(x, poses)
		places[k] = poses[0].T
	}
	for _, end := range [2]int{0, len(p.spans)} {
		e.Poses(guess.X[end], poses)
		nearest, found := w.Obstacles.Nearest(w.Bodies, poses, guess.T[end], p.task.Preferred)
		if end > 0 {
			nearest.Distance += p.goal.Leeway() // it may move away
		}
		for k := 0; found && k < len(p.spans); k++ {
			away := min(places[k].Sub(places[end]).Norm(), places[k+1].Sub(places[end]).Norm())
			p.spans[k].room = min(p.spans[k].room, nearest.Distance+roomGrowth*away)
		}
	}
}
