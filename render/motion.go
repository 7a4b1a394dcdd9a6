package render

import (
	"cmp"
	"math"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify/track"
	"github.com/obca/obca/internal/world"
)

const (
	evenSamples = 600
	mostKnots   = 1500 // more are finer than a picture shows
	// Samples are integrated from their knot in steps of this many seconds, up to mostSteps of them.
	stepSeconds, mostSteps = 0.1, 100
)

// motion is a local trajectory, followed through its dynamics.
type motion struct {
	w         *world.World
	path      traj.Trajectory
	evaluator *dynamics.Evaluator
	samples   []sample

	// Only for bare poses: the states that are given, and estimates of the others.
	columns   []string
	estimates []track.Estimate
}

type sample struct {
	t       float64
	state   []float64
	poses   []geom.Pose
	reverse bool // on the way to the next sample
}

func (s sample) position() geom.Vec { return s.poses[0].T }

// newMotion samples evenly, and also at the knots and the contacts, where the plots have their corners.
func newMotion(w *world.World, path traj.Trajectory, contacts []obca.Contact) *motion {
	m := &motion{w: w, path: path, evaluator: w.System.Evaluator()}
	var times []float64
	for i := range evenSamples + 1 {
		times = append(times, path.Duration()*float64(i)/evenSamples)
	}
	if len(path.T) <= mostKnots {
		times = append(times, path.T...)
	}
	for _, c := range contacts[:min(len(contacts), mostKnots)] {
		if c.Time > 0 && c.Time < path.Duration() {
			times = append(times, c.Time)
		}
	}
	slices.Sort(times)
	for _, t := range slices.Compact(times) {
		m.samples = append(m.samples, m.at(t))
	}
	if w.Dim == 2 {
		m.findGears()
	}
	return m
}

func (m *motion) at(t float64) sample {
	k := m.path.Interval(t)
	x := slices.Clone(m.path.X[k])
	if since := t - m.path.T[k]; since > 0 && k < len(m.path.U) {
		m.evaluator.Advance(x, m.path.U[k], since, int(min(since/stepSeconds, mostSteps))+1, x)
	}
	if slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) < 1e15) }) {
		x = m.path.X[k] // the dynamics blow up, so the knot stands in
	}
	return sample{t: t, state: x, poses: posesOf(m.w, m.evaluator, x)}
}

func posesOf(w *world.World, e *dynamics.Evaluator, x []float64) []geom.Pose {
	poses := make([]geom.Pose, len(w.Bodies))
	e.Poses(x, poses)
	return poses
}

// velocity is that of the reference point, by a short step of the dynamics.
func (m *motion) velocity(s sample) geom.Vec {
	const seconds = 1e-4
	if len(m.path.U) == 0 {
		return geom.Vec{}
	}
	x := slices.Clone(s.state)
	m.evaluator.Advance(x, m.path.U[m.path.Interval(s.t)], seconds, 1, x)
	return posesOf(m.w, m.evaluator, x)[0].T.Sub(s.position()).Scale(1 / seconds)
}

// findGears marks where the vehicle moves backwards. While it barely moves, it keeps its gear.
func (m *motion) findGears() {
	forwards, top := make([]float64, len(m.samples)), 0.0
	for i, s := range m.samples {
		forwards[i] = m.velocity(s).Dot(s.poses[0].R.X)
		top = max(top, math.Abs(forwards[i]))
	}
	creep := traj.StandingSpeed
	if m.estimates != nil { // speeds estimated from poses are noisy
		creep = 0.01 * top
	}
	moving := func(v float64) bool { return math.Abs(v) > creep }
	first := slices.IndexFunc(forwards, moving)
	reverse := first >= 0 && forwards[first] < 0
	for i, v := range forwards {
		if moving(v) {
			reverse = v < 0
		}
		m.samples[i].reverse = reverse
	}
}

func (m *motion) reverses(t float64) bool {
	i, _ := slices.BinarySearchFunc(m.samples, t, func(s sample, t float64) int { return cmp.Compare(s.t, t) })
	return m.samples[min(i, len(m.samples)-1)].reverse
}

// legs splits the samples at each change of gear. Neighbouring legs share a sample.
func (m *motion) legs() [][]sample {
	var legs [][]sample
	from := 0
	for i, s := range m.samples {
		if s.reverse != m.samples[from].reverse || i == len(m.samples)-1 {
			legs, from = append(legs, m.samples[from:i+1]), i
		}
	}
	return legs
}

func (m *motion) length() float64 {
	metres := 0.0
	for i, s := range m.samples[1:] {
		metres += s.position().Sub(m.samples[i].position()).Norm()
	}
	return metres
}

// spaced picks samples evenly along each leg, about so many metres of the first body's sweep apart.
func (m *motion) spaced(metres float64) []sample {
	var picked []sample
	for _, leg := range m.legs() {
		swept := make([]float64, len(leg))
		for i, s := range leg[1:] {
			turn := s.poses[0].R.X.Sub(leg[i].poses[0].R.X).Norm() * m.w.Bodies[0].Reach
			swept[i+1] = swept[i] + math.Hypot(s.position().Sub(leg[i].position()).Norm(), turn/2)
		}
		total := swept[len(leg)-1]
		count := min(max(math.Round(total/metres), 1), float64(len(leg)))
		for k := 0.0; k < count; k++ {
			i, _ := slices.BinarySearch(swept, total*k/count)
			picked = append(picked, leg[min(i, len(leg)-1)])
		}
	}
	return picked
}

func knotPositions(w *world.World, t obca.Trajectory) ([]geom.Vec, error) {
	path, err := localPath(w, t)
	if err != nil {
		return nil, err
	}
	e, positions := w.System.Evaluator(), make([]geom.Vec, len(path.X))
	for k, x := range path.X {
		positions[k] = posesOf(w, e, x)[0].T
	}
	return positions, nil
}
