package obca_test

import (
	"math"
	"slices"
	"testing"

	"github.com/obca/obca"
)

func TestSamplesFollowTheKnots(t *testing.T) {
	r := planOK(t, example(t, "trailer-dock"), obca.Options{})
	for k, time := range r.T[1:] {
		at, _, _ := r.Sample(time)
		before, input, _ := r.Sample(time - 1e-9)
		if !slices.Equal(at, r.States[k+1]) || !slices.Equal(input, r.Inputs[k]) ||
			!slices.EqualFunc(before, at, func(a, b float64) bool { return math.Abs(a-b) <= 1e-3 }) {
			t.Fatalf("at knot %d the samples are %v and %v, with the input %v", k+1, before, at, input)
		}
	}
	if late, _, _ := r.Sample(math.Inf(1)); !slices.Equal(late, r.States[len(r.T)-1]) {
		t.Errorf("after the end it is at %v", late)
	}
	even, err := r.Resample(0.25)
	if n := int(math.Ceil(r.Duration / 0.25)); err != nil || len(even.Inputs) != n || even.T[n] != r.Duration || even.T[3] != 0.75 {
		t.Errorf("%d samples in %g s: %v", len(even.T), r.Duration, err)
	}
	for _, dt := range []float64{0, -1, 1e-12, math.NaN()} {
		if _, err := r.Resample(dt); err == nil {
			t.Errorf("the step %g was accepted", dt)
		}
	}
	if _, _, err := new(obca.Result).Sample(0); err == nil {
		t.Error("an empty result was sampled")
	}
}

func TestSegmentsAreOneGearEachAndMeetAtRest(t *testing.T) {
	const speed = 3
	r := planOK(t, example(t, "parallel-parking"), obca.Options{})
	segments, time := r.Segments(), 0.0
	for i, s := range segments {
		last := len(s.T) - 1
		if math.Abs(s.Start-time) > 1e-9 || len(s.Inputs) != last || math.Abs(s.States[last][speed]) > 1e-3 || i > 0 && s.Reverse == segments[i-1].Reverse {
			t.Errorf("segment %d starts at %g, not %g, or ends at %g m/s", i, s.Start, time, s.States[last][speed])
		}
		for _, x := range s.States {
			if math.Abs(x[speed]) > 1e-3 && x[speed] < 0 != s.Reverse {
				t.Errorf("segment %d has the speed %g", i, x[speed])
			}
		}
		time += s.T[last]
	}
	if len(segments) < 2 || math.Abs(time-r.Duration) > 1e-9 {
		t.Errorf("%d segments take %g s of %g", len(segments), time, r.Duration)
	}
}
