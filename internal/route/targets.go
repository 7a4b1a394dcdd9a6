package route

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

// searchable returns the world as the search can take it. That has no free heading, so one
// becomes a tolerance.
func searchable(w *world.World) *world.World {
	t, yaw := w.Target(), w.Yaw()
	if yaw < 0 || !t.Free[yaw] {
		return w
	}
	t.State, t.Free = slices.Clone(t.State), slices.Clone(t.Free)
	t.Free[yaw] = false
	for i, state := range w.Model.States {
		if state.Heading && i != yaw && !t.Free[i] { // a towed body's heading is held, so the first is not far from it
			t.State[yaw] = t.State[i]
			return w.Towards(t)
		}
	}
	t.Tolerance.Yaw = 2 * math.Pi
	return w.Towards(t)
}

// stateAt returns the state at a configuration that rolls straight on at a speed.
func (s *survey) stateAt(c motion.Config, speed float64) []float64 {
	z := make([]float64, len(s.w.Start)+len(s.w.Model.Inputs))
	s.v.Lift(motion.Sample{Config: c, Direction: motion.Move{Length: math.Copysign(1, speed)}, Rate: math.Abs(speed)}, z)
	for i, value := range z {
		if math.IsNaN(value) {
			z[i] = 0
		}
	}
	return z[:len(s.w.Start)]
}

// crawl is the speed at which legs meet in a gear. It makes the search keep that gear, and asks for no room.
func (s *survey) crawl(gear motion.Gear) float64 {
	const stopsWithin = 0.02 // sizes
	g := s.v.Gears[gear]
	if g.Top == 0 {
		return 0
	}
	speed := min(math.Sqrt(2*stopsWithin*s.v.Size*g.Top/min(g.Rise, g.Fall)), g.Top/2)
	if gear == motion.Reverse {
		return -speed
	}
	return speed
}

// legEnd returns the target of the leg to a via point: at the station, or if that is blocked anywhere that the via point allows.
func (s *survey) legEnd(via world.Target, at station, speed float64) world.Target {
	w, given := s.w, s.config(via.State)
	yaw := w.Yaw()
	if at.blocked && yaw >= 0 && !via.Free[yaw] {
		at.Yaw = given.Yaw
	}
	if at.blocked {
		at.Vec = s.nearestIn(via, at.Vec, 0)
	}
	t := world.Target{State: s.stateAt(motion.Config{Pose: at.Pose, Joints: make([]float64, len(given.Joints))}, speed), Free: slices.Clone(via.Free)}
	for i, state := range w.Model.States {
		switch {
		case w.Traits.Moves(i) || slices.Contains(w.Position, i) || i == yaw && !at.blocked:
			t.Free[i] = false
		case !via.Free[i] && (i != yaw || !state.Heading):
			t.State[i] = via.State[i]
		}
	}
	if at.blocked {
		if t.Tolerance = via.Tolerance; slices.ContainsFunc(w.Position, func(i int) bool { return via.Free[i] }) {
			t.Tolerance.Position = max(t.Tolerance.Position, s.v.Size) // the solver brings it back to what is named
		}
	}
	return t
}

// approach returns the straight step that ends in the goal's region, and the target at which it begins.
// It prefers the region's centre, and reports false if no line that it tries is clear.
func (s *survey) approach(roomiest func() []float64) (entry world.Target, step path.Step, found bool) {
	w, v, goal := s.w, s.v, s.w.Target()
	centre, line := s.config(goal.State), motion.Move{Length: w.Approach}
	bodies := len(s.poses)
	try := func(end motion.Config) bool {
		if !s.rolls() {
			line = motion.Move{Shift: end.Heading().Scale(w.Approach)}
		}
		first, pieces := end, int(min(1+4*math.Abs(w.Approach)/v.Size, 1000))
		open := s.clear(end, bodies)
		for range pieces {
			first = v.After(first, line.Part(-1/float64(pieces)))
			open = open && s.clear(first, bodies)
		}
		if open || entry.State == nil {
			entry, step = world.Target{State: s.stateAt(first, 0), Free: slices.Clone(goal.Free)}, v.Step(line, end)
		}
		return open
	}
	found = try(centre) || (goal.Leeway() > 0 || goal.Tolerance.Yaw > 0 || len(centre.Joints) > 0) && try(s.config(roomiest()))
	const rings, spokes = 4, 16
	for i := 0; !found && goal.Leeway() > 0 && i < rings*spokes; i++ {
		offset := motion.Pose{Yaw: centre.Yaw + 2*math.Pi*float64(i)/spokes}.Place(geom.Vec{X: goal.Leeway() * float64(1+i/spokes) / rings})
		end := centre
		end.Vec = s.nearestIn(goal, centre.Add(offset), 0.98)
		found = try(end)
	}
	if bodies = 1; !found && len(centre.Joints) > 0 { // with other angles of its joints, it may yet be clear
		found = try(centre)
	}
	for i, state := range w.Model.States {
		// In reverse the joints do not settle, so they must be right from the beginning. And the wheels are straight.
		if state.Heading && w.Approach < 0 || w.Traits.Roles[i] == motion.Steer {
			entry.Free[i] = false
		}
	}
	return entry, step, found
}

// Marked returns a trajectory from elsewhere with the marks that the world's route needs.
func Marked(w *world.World, t traj.Trajectory) traj.Trajectory {
	if t.Marks = verify.Passes(w, t); w.Approach != 0 {
		t.Marks = append(t.Marks, max(ApproachKnot(w, t), slices.Max(append(t.Marks, 0))))
	}
	return t
}

// ApproachKnot returns the last knot that is as far from a trajectory's end as the approach is long, or 0.
func ApproachKnot(w *world.World, t traj.Trajectory) (k int) {
	for k = len(t.U); k > 0; k-- {
		if w.Distance(t.X[k], t.X[len(t.U)]) >= math.Abs(w.Approach)-verify.Tolerance {
			break
		}
	}
	return k
}
