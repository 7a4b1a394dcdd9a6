package hybridastar

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/path"
)

// The moves of a search along a line that aim at something: at the line ahead, or at a target.

// pursuits appends the moves towards a near place ahead, a far one, and the next corner if that comes first.
func (l *lineSearch) pursuits(into []motion.Move, n *lineNode, stride float64) []motion.Move {
	place, stop := n.foot.Place, l.stops[n.leg]
	if l.atStop(n) {
		return l.pursue(into, n, stop.led, stride)
	}
	// A point behind the axle first swings the wrong way, so it must look farther.
	aims := append(make([]float64, 0, 3), min(place+2*stride, stop.place), min(place+4*stride+3*max(-l.Point.X, 0), stop.place))
	if corners := l.Line.CornersIn(place+1e-6, aims[0]); len(corners) > 0 {
		aims = append(aims, corners[0])
	}
	for _, aim := range slices.Compact(aims) {
		into = l.pursue(into, n, l.Line.At(aim), stride)
	}
	return into
}

// pursue appends the first stride of each plain way to take the led point to a target.
func (l *lineSearch) pursue(into []motion.Move, n *lineNode, target geom.Vec, stride float64) []motion.Move {
	const leastSpin = 0.1 // rad
	v, p, seen := l.Vehicle, l.Point, n.To.See(target)
	drive, rolls := v.Drive.(*motion.Rolling)
	if !rolls {
		way := target.Sub(n.led)
		shift := motion.Move{Shift: way.Scale(min(stride/max(way.Norm(), 1e-9), 1))}
		if turn := motion.Wrap(l.heading(n.foot.Place+stride, n.To.Yaw) - n.To.Yaw); v.Radius > 0 && math.Abs(turn) > leastSpin/10 {
			most := shift.Distance() / max(v.Radius, v.Size)
			turning := motion.Move{Turn: min(max(turn, -most), most)}
			turning.Shift = shift.Shift.Sub(n.To.After(turning).Place(p).Sub(n.led))
			into = append(into, turning)
		}
		return append(into, shift)
	}
	// The centre of the turn is as far from the point as from the target. Both are seen from there, scaled by the curvature.
	curvature, length := 2*(seen.Y-p.Y)/(seen.Dot(seen)-p.Dot(p)), seen.X-p.X
	if math.Abs(curvature*length) > 1e-9 {
		from, to := geom.Vec{X: curvature * p.X, Y: curvature*p.Y - 1}, geom.Vec{X: curvature * seen.X, Y: curvature*seen.Y - 1}
		length = math.Atan2(from.Cross(to).Z, from.Dot(to)) / curvature
	}
	length = min(max(length, -stride), stride)
	if turn := length * drive.Curvature.Clamp(curvature); !math.IsNaN(turn) {
		into = append(into, motion.Move{Length: length, Turn: turn})
	}
	if bearing := math.Atan2(seen.Y-p.Y, seen.X); drive.Spins && math.Abs(bearing) > leastSpin {
		into = append(into, motion.Move{Turn: bearing})
	}
	return into
}

// pivots appends turns about the led point, if the vehicle can slide. A turn about its own origin would leave a narrow corridor.
func (l *lineSearch) pivots(into []motion.Move, n *lineNode, stride float64) []motion.Move {
	if _, rolls := l.Vehicle.Drive.(*motion.Rolling); rolls || l.Vehicle.Radius == 0 || l.Point.Norm() == 0 {
		return into
	}
	turn := stride / l.Vehicle.Radius
	for _, m := range []motion.Move{{Turn: turn}, {Turn: -turn}} {
		m.Shift = n.led.Sub(n.To.After(m).Place(l.Point))
		into = append(into, m)
	}
	return into
}

// connect tries to end a node's leg, if its target is near: where the node is, or by the shortest curves.
func (l *lineSearch) connect(id int32) {
	const mostRoots, mostTried = 2, 3
	v, n := l.Vehicle, l.nodes[id]
	target := &l.legs[n.leg]
	isGoal, left := n.leg+1 == len(l.stops), l.stops[n.leg].place-n.foot.Place
	if !isGoal {
		left = min(left, target.Nearest(n.To).Sub(n.To.Vec).Norm())
	}
	if left > v.Radius+v.Size+l.stride+math.Abs(target.Approach) {
		return
	}
	ends := slices.Clone(target.Roots[:min(len(target.Roots), mostRoots)])
	if !target.IsPoint() {
		ends = append(ends, l.nearestEnd(target, n.To), l.nearestTo(target, l.stops[n.leg].place, n.To.Yaw))
	}
	for i, end := range ends {
		// An approach is not moved by the solver, so its end must be in the corridor as it is.
		if isGoal && i+1 < len(ends) && end.Place(l.Point).Sub(l.Line.At(l.Line.Length())).Norm() > l.Within {
			continue
		}
		approach := target.approach(v, end)
		entry := end.After(approach.Part(-1))
		if miss := entry.Sub(n.To.Vec).Norm(); miss <= nearMissShare*v.Size && (v.Radius == 0 || math.Abs(motion.Wrap(entry.Yaw-n.To.Yaw)) <= nearMissAngle) {
			l.arrive(id, nil, approach, miss*l.pace)
		}
		l.Checker.Work += workPerCurve
		l.curves = v.Drive.Connect(l.curves[:0], v.Scale, n.To.Pose, entry, math.Inf(1), l.round)
		slices.SortStableFunc(l.curves, func(a, b motion.Curve) int { return cmp.Compare(a.Distance, b.Distance) })
		for i := range l.curves[:min(len(l.curves), mostTried)] {
			l.arrive(id, l.curves[i].Moves(), approach, 0)
		}
	}
}

// arrive drives some moves and an approach from a node. If they are free, it opens their end as a node of the next leg.
func (l *lineSearch) arrive(from int32, moves []motion.Move, approach motion.Move, penalty float64) {
	const mostPieces = 200
	id, before, leg := from, len(l.nodes), l.nodes[from].leg
	for i, m := range append(moves[:len(moves):len(moves)], approach) {
		pieces := math.Ceil(min(m.Travel(l.Point.Norm()+1e-3*l.stride)/l.stride, mostPieces))
		for range int(pieces) {
			step, whole := l.sweep(l.nodes[id].To, m.Part(1/pieces))
			if id = l.add(id, step); !whole || int(id) == len(l.nodes) {
				l.nodes = l.nodes[:before]
				return
			}
			if i == len(moves) {
				l.nodes[id].Leg++
			}
		}
	}
	n := l.nodes[id]
	short := l.stops[leg].place-n.foot.Place > min(l.reach, l.Scale+l.legs[leg].Position)+nearMissShare*l.Vehicle.Size
	if leg+1 == len(l.stops) && (short || !n.joined) {
		l.nodes = l.nodes[:before]
		return
	}
	n.Step, n.parent, n.leg, n.turns, n.strayed = path.Step{To: n.To}, id, leg+1, 0, n.strayed+penalty
	for i, wanted := range l.legs[leg].Joints {
		if !math.IsNaN(wanted) { // the solver must weave to make up for it
			n.strayed += math.Abs(n.To.Joints[i]-wanted) * l.Vehicle.Size * l.pace
		}
	}
	l.pass(&n.cost, leg, leg+1)
	l.nodes = append(l.nodes, n)
	// The nodes that it competes with have that part of the way still before them, at its weighted cost.
	l.push(int32(len(l.nodes)-1), (greed-1)*(l.spent(&n)-l.spent(&l.nodes[from])))
}
