package path

import (
	"math"
	"slices"
	"sort"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/traj"
)

// instant is a sample with its time, which leaves out the waits.
type instant struct {
	motion.Sample
	time, wait float64 // the wait begins here
	leg        int     // that leads here
}

// Trajectory times a path, and writes it in the model's states and inputs. It starts exactly at the
// world's start, and its last state has the goal's values but for the configuration. The end of each of the first
// so many legs is marked.
func (v *Vehicle) Trajectory(start, goal motion.Projection, steps []Step, legs int, punctual bool) traj.Trajectory {
	w := v.world
	if len(steps) == 0 {
		t := Blend(w, max(1.1*steeringSeconds(start.Steering, goal.Steering), v.Ramp(motion.Forward)/10))
		t.Marks = make([]int, legs)
		return t
	}
	instants := sampled(v.timed(start, goal, steps, punctual), v.Ramp(motion.Forward))
	v.addAccelerations(instants)
	times, z := make([]float64, len(instants)), traj.Rows(len(instants), len(w.Start)+len(w.Model.Inputs))
	for k, at := range instants {
		for i := range z[k] {
			z[k][i] = math.NaN()
		}
		times[k] = at.time
		v.Lift(at.Sample, z[k])
	}
	t := complete(w, times, z)
	for leg := range legs {
		t.Marks = append(t.Marks, sort.Search(len(t.U), func(k int) bool { return instants[k+1].leg > leg }))
	}
	for k := len(instants) - 2; k >= 0; k-- {
		if wait := instants[k].wait; wait > 0 {
			t = v.withWait(t, k, wait)
		}
	}
	return t
}

// sampled lists the stations, and instants between them where the rate changes much.
// A shorter wait than shortestWait becomes a slow start, which the solver is free to smooth out.
func sampled(runs []run, shortestWait float64) (instants []instant) {
	const ratePerSample = 0.1
	clock, usual := 0.0, 0
	for _, r := range runs {
		usual += len(r.stations) + 2/ratePerSample
	}
	instants = make([]instant, 0, usual)
	for _, r := range runs {
		s := r.stations
		if len(instants) == 0 {
			instants = append(instants, instant{Sample: motion.Sample{Config: s[0].Config, Direction: s[0].direction, Rate: s[0].rate}})
		}
		if r.wait >= shortestWait || r.shifts {
			instants[len(instants)-1].wait = r.wait
		} else {
			clock += r.wait
		}
		for i := 1; i < len(s); i++ {
			from, to := &s[i-1], &s[i]
			count := math.Ceil(max(math.Abs(to.rate-from.rate)/ratePerSample, 1))
			for k := 1.0; k <= count; k++ {
				rate := (1-k/count)*from.rate + k/count*to.rate
				share := k / count * (from.rate + rate) / (from.rate + to.rate) // of the way
				at := motion.Sample{Config: to.Config, Direction: from.direction.Part(1 - share).Plus(to.direction.Part(share)), Rate: rate}
				if k < count {
					at.Config = between(from.Config, to.Config, to.move, share)
				}
				instants = append(instants, instant{Sample: at, leg: to.leg, time: clock + from.time + k/count*(to.time-from.time)})
			}
		}
		clock += s[len(s)-1].time
	}
	return instants
}

func between(from, to motion.Config, m motion.Move, share float64) motion.Config {
	c := motion.Config{Pose: from.After(m.Part(share)), Joints: slices.Clone(from.Joints)}
	for i, angle := range to.Joints {
		c.Joints[i] += share * (angle - c.Joints[i])
	}
	return c
}

// addAccelerations differentiates the velocity over about the time that a change of speed takes.
func (v *Vehicle) addAccelerations(instants []instant) {
	half, last := v.Ramp(motion.Forward)/2, len(instants)-1
	for k := 1; k < last; k++ {
		now := instants[k].time
		reach := min(half, now, instants[last].time-now)
		lo, hi := k-1, k+1
		for lo > 0 && now-instants[lo].time < reach {
			lo--
		}
		for hi < last && instants[hi].time-now < reach {
			hi++
		}
		a, b := &instants[lo], &instants[hi]
		change := b.Velocity().Shift.Add(b.Heading().Scale(b.Velocity().Length)).Sub(a.Velocity().Shift.Add(a.Heading().Scale(a.Velocity().Length)))
		instants[k].Accel = change.Scale(1 / (b.time - a.time))
	}
}

// withWait makes the vehicle stand still at a knot. A start that is not quite at rest waits at the next.
func (v *Vehicle) withWait(t traj.Trajectory, k int, seconds float64) traj.Trajectory {
	still := v.standing(t.X[k])
	if k == 0 && !slices.Equal(still, t.X[0]) {
		return v.withWait(t, 1, seconds)
	}
	t.X[k] = still
	t.T, t.X, t.U = slices.Insert(t.T, k, t.T[k]), slices.Insert(t.X, k, slices.Clone(still)), slices.Insert(t.U, k, v.world.RestInputs())
	for later := k + 1; later < len(t.T); later++ {
		t.T[later] += seconds
	}
	for i, mark := range t.Marks {
		if mark > k {
			t.Marks[i]++
		}
	}
	return t
}

// standing returns x at rest, with its lags run out.
func (v *Vehicle) standing(x []float64) []float64 {
	const timeConstants = 900 // of the fastest mode, which leaves nothing of one twenty times as slow
	w, still := v.world, slices.Clone(x)
	for i := range still {
		if w.Traits.Moves(i) {
			still[i] = 0
		}
	}
	if len(w.Traits.Balanced) > 0 && w.Traits.Stiffness > 0 {
		later := make([]float64, len(x))
		w.System.Evaluator().Advance(still, w.RestInputs(), timeConstants/w.Traits.Stiffness, 1, later)
		for _, i := range w.Traits.Balanced {
			still[i] = math.Round(later[i]*1e12) / 1e12 // quite at rest, it takes the verifier one step however long
		}
	}
	return still
}
