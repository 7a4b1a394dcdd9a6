package drive

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

func example(t *testing.T, name string) (*kinematics, *scene) {
	t.Helper()
	s, _ := scenario.Example(name)
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	v, err := NewVehicle(w)
	if err != nil {
		t.Fatal(err)
	}
	return v.kinematics(), &scene{scenario: s, world: w}
}

// arc is a motion with the inputs at rest.
func arc(k *kinematics, x []float64, seconds float64) traj.Trajectory {
	end := slices.Clone(x)
	k.Advance(x, k.Rest, seconds, 100, end)
	return k.subdivided(traj.Trajectory{T: []float64{0, seconds}, X: [][]float64{x, end}, U: [][]float64{k.Rest}})
}

func TestRolesFollowFromTheEquations(t *testing.T) {
	const o, X = false, true
	for name, want := range map[string]struct{ moving, internal []bool }{
		"trailer-dock":    {[]bool{o, o, o, X, o, o}, []bool{o, o, o, X, X, o}},
		"robot-in-a-room": {[]bool{o, o, o, X, X}, []bool{o, o, o, X, X}},
	} {
		if k, _ := example(t, name); !slices.Equal(k.Moving, want.moving) || !slices.Equal(k.Internal, want.internal) || k.Gear != 3 {
			t.Errorf("%s: moving %v, internal %v, gear %d", name, k.Moving, k.Internal, k.Gear)
		}
	}
}

// The filter must learn the calibration, and its errors must be as large as it says.
func TestTheFilterLearnsItsSensorsAndKnowsItsError(t *testing.T) {
	k, _ := example(t, "reverse-parking")
	noise, random := []float64{0.03, 0.03, 0.035, 0.02, 0.005}, rand.New(rand.NewPCG(1, 1))
	truth := []float64{0, 0, 3, 1, 0}
	f := newFilter(k, noise, make([]float64, k.n))
	const steps = 600
	squares := 0.0
	for step := range steps {
		reads := []float64{truth[0], truth[1], math.Remainder(truth[2], 2*math.Pi), 1.04 * truth[3], truth[4] - 0.015}
		for i, value := range reads {
			f.correct(i, value+noise[i]*random.NormFloat64())
		}
		squares += square((f.mean[0]-truth[0])/f.deviation(0)) + square(math.Remainder(f.mean[2]-truth[2], 2*math.Pi)/f.deviation(2))
		u := []float64{0.3 * math.Cos(0.05*float64(step)), 0.2 * math.Cos(0.07*float64(step))}
		f.predict(u, 0.1)
		k.advance(truth, u, 0.1)
	}
	gain, offset, mean := f.mean[f.sensor[3]], f.mean[f.sensor[4]+1], squares/steps/2
	if math.Abs(gain-0.04) > 0.01 || math.Abs(offset+0.015) > 0.004 || mean > 1.5 || mean < 0.2 {
		t.Errorf("gain %.4f, offset %.4f, mean square error %.2f variances", gain, offset, mean)
	}
}

// Where no limit is near, the Riccati recursion over the whole motion is the oracle of the tracker's program.
func TestTheTrackerAgreesWithTheRiccatiRecursion(t *testing.T) {
	k, s := example(t, "reverse-parking")
	w := newWeights(k, 0.1)
	r := w.newReference(arc(k, []float64{0, 40, 0, 1, 0.2}, 5), 0, s, 0.1)
	tr := newTracker(w, newFilter(k, make([]float64, k.n), r.X[0]), referenceStep)
	tr.step = referenceStep
	e := []float64{0.02, -0.03, 0.005, 0.02, -0.01}
	x := slices.Clone(r.X[0])
	addScaled(x, 1, e)
	got, _ := tr.track(context.Background(), r, s, x, 0)

	cost := func(u []float64) float64 {
		next := slices.Clone(x)
		k.advance(next, u, referenceStep)
		addScaled(next, -1, r.X[1])
		sum := referenceStep * (square(u[0]/w.units[k.n]) + square(u[1]/w.units[k.n+1]))
		for i, row := range r.costToGo[1] {
			sum += next[i] * dot(row, next)
		}
		return sum
	}
	for j := range got {
		for _, step := range []float64{-0.005, 0.005} {
			other := slices.Clone(got)
			if other[j] += step; cost(other) < cost(got) {
				t.Errorf("%.4f is better than %.4f", other, got)
			}
		}
	}
}

func TestTheTrackerLeavesItsReferenceToKeepClear(t *testing.T) {
	k, s := example(t, "reverse-parking")
	w := newWeights(k, 0.05)
	// The reference runs 0.1 m from the far kerb.
	r := w.newReference(arc(k, []float64{-10, 9.9, 0, 1, 0}, 12), 0, s, 0.05)
	r.clearance = slices.Repeat([]float64{0.15}, len(r.T))
	x := []float64{-10, 9.7, 0, 1, 0}
	tr := newTracker(w, newFilter(k, make([]float64, k.n), x), 0.1)
	least := math.Inf(1)
	for step := range 80 {
		u, _ := tr.track(context.Background(), r, s, x, 0.1*float64(step))
		k.advance(x, u, 0.1)
		least = min(least, s.clearance(k.posesAt(x), 0, 1))
	}
	if math.Abs(least-0.15) > 0.01 {
		t.Errorf("it comes within %.3f m", least)
	}
}

func TestAStopKeepsToThePathAndToTheLimits(t *testing.T) {
	k, _ := example(t, "reverse-parking")
	for _, speed := range []float64{2, -1, 0.01, 0} {
		x := []float64{0, 0, 0, speed, 0.4}
		stop := k.stopAlong(&reference{Trajectory: arc(k, x, 5)}, x, 0)
		for i, u := range stop.U {
			k.advance(x, u, stop.T[i+1]-stop.T[i])
		}
		radius, end := 2.7/math.Tan(0.4), stop.X[len(stop.U)]
		if math.Abs(x[3]) > 1e-3 || k.apart(x, end) > 0.01 || math.Abs(math.Hypot(x[0], x[1]-radius)-radius) > 0.01 || stop.Duration() > 1.12*math.Abs(speed) {
			t.Errorf("from %g m/s it reaches %.3f in %.2f s, and should reach %.3f", speed, x, stop.Duration(), end)
		}
	}
}

func TestReservesGrowWithNoiseAndDelay(t *testing.T) {
	k, _ := example(t, "reverse-parking")
	reserve := func(sigma, delay float64) Reserve {
		return newReserve(k, Options{Period: 0.1, Delay: delay, Noise: []float64{sigma, sigma, sigma, sigma, 0}})
	}
	rising := []Reserve{reserve(0, 0), reserve(0.03, 0), reserve(0.03, 0.5), reserve(0.1, 0.5)}
	for i, r := range rising[1:] {
		if r.Margin <= rising[i].Margin || r.Limits <= rising[i].Limits {
			t.Errorf("%+v follows %+v", r, rising[i])
		}
	}
}
