package ocp

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/optimize/avoid"
	"github.com/obca/obca/internal/world"
)

// selfCollision is the Term that keeps apart the bodies that no single joint does. The earlier of a
// pair is to the later as a moving obstacle: where they are near, the later gets a view in its frame.
type selfCollision struct{}

// Load implements Term.
func (selfCollision) Load(b *Builder) Reviser {
	if len(b.World().Loose) == 0 {
		return nil
	}
	return &selfWatch{Program: b.program, poses: make([]geom.Pose, len(b.World().Bodies))}
}

type selfWatch struct {
	*Program
	poses []geom.Pose
}

// Revise implements Reviser.
func (s *selfWatch) Revise(b *Builder) bool {
	for k := range s.spans {
		for id, pair := range b.World().Loose {
			v := s.find(k, id)
			if v == nil && (b.Moved(k, pair.A) || b.Moved(k, pair.B)) && s.areNear(k, pair) {
				v = s.addPoseView(k, pair.B, seenByBody{pair.A, pair.B}, nil)
				v.id = id
			}
			if v != nil && s.noteMove(v) {
				s.screen(v, pair)
			}
		}
	}
	return false
}

// areNear looks at both ends of interval k. Each body may move by its reach before it is looked at again.
func (s *selfWatch) areNear(k int, pair world.BodyPair) bool {
	within := pair.Gap + 2*s.reach
	for _, end := range [2]int{0, s.t.method.controlPoses() - 1} {
		for _, body := range [2]int{pair.A, pair.B} {
			s.poses[body] = s.t.layouts[body].Pose(s.spans[k].views[body].Features, end)
		}
		if s.task.World.Separation(pair, s.poses, within).Distance < within {
			return true
		}
	}
	return false
}

// screen adds a block for each two parts of a pair that are near and have none.
func (s *selfWatch) screen(v *view, bodies world.BodyPair) {
	w := s.task.World
	for bodyPart, shape := range w.Bodies[bodies.B].Parts {
		for part, obstacle := range w.Bodies[bodies.A].Parts {
			k := key{s.term, part*len(w.Bodies) + bodies.A, bodies.B, bodyPart}
			if !w.Bodies[bodies.B].Heights[bodyPart].Meets(w.Bodies[bodies.A].Heights[part]) || v.has(k) {
				continue
			}
			pair := avoid.Pair{Layout: s.t.layouts[bodies.B], Body: shape, Obstacle: obstacle, Margin: bodies.Gap, Penalty: s.rulePenalty()}
			if gap := s.aim(v, &pair); gap < pair.Margin+s.reach {
				s.separate(v, k, pair, gap, avoid.Planes)
			}
		}
	}
}

// seenByBody is the Function that gives a body's control poses in the frame of another.
type seenByBody struct{ frame, body int }

// Parameters implements Function.
func (seenByBody) Parameters() int { return 0 }

// Express implements Function. A column v of the pose is seen as Rᵀv, which changes by Ṙᵀv + Rᵀv̇.
func (f seenByBody) Express(in Interval, _ []sym.Expr) []sym.Expr {
	var seen [2]tangent
	frames, one := in.tangents(f.frame), sym.Const(1)
	for end, own := range in.tangents(f.body) {
		frame := frames[end]
		for column := 0; column < dynamics.PoseSize; column += 3 {
			v, dv := own.pose[column:column+3], own.change[column:column+3]
			if column == 0 {
				v, dv = addScaled(v, one.Neg(), frame.pose), addScaled(dv, one.Neg(), frame.change)
			}
			seen[end].pose = append(seen[end].pose, unturned(frame.pose, v)...)
			seen[end].change = append(seen[end].change, addScaled(unturned(frame.change, v), one, unturned(frame.pose, dv))...)
		}
	}
	return controlPoses(in.layouts[f.body], seen)
}

// unturned returns Rᵀv, for the matrix R of a flattened pose.
func unturned(pose, v []sym.Expr) []sym.Expr {
	product := make([]sym.Expr, 3)
	for column := range product {
		for row, entry := range v {
			product[column] = product[column].Add(pose[3+3*column+row].Mul(entry))
		}
	}
	return product
}
