package obca_test

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// This file's oracle shares no geometry and no equations with the product. A point of the plane is a complex number.

// slab is a rectangle of any size, which may have no width, and may move.
type slab struct {
	centre     complex128 // from the scene's origin
	yaw        float64
	long, wide float64 // half its sides
	motion     []scenario.Waypoint
}

// hostileScene is a drive of a few metres among slabs, far from the coordinates' origin.
type hostileScene struct {
	*scenario.Scenario
	origin complex128
	body   [4]complex128
	slabs  []slab
}

func row(p complex128) []float64 { return []float64{real(p), imag(p)} }

func turn(yaw float64) complex128 { return cmplx.Rect(1, yaw) }

func newHostileScene(t *testing.T, r *rand.Rand) *hostileScene {
	decades := func(from, to float64) float64 { return math.Pow(10, from+(to-from)*r.Float64()) }
	h := &hostileScene{Scenario: laneToCheck(0), origin: complex(math.Round(decades(-1, 10)), -math.Round(decades(-1, 10)))}
	half := decades(-4, 0)
	h.body = [4]complex128{complex(-1, -half), complex(3, -half), complex(3, half), complex(-1, half)}
	h.Vehicle.Shape, h.Margin = scenario.Box{Min: row(h.body[0]), Max: row(h.body[2])}, new([]float64{0, 0.01, 0.05}[r.IntN(3)])
	h.Start, h.Goal = scenario.State{"x": real(h.origin), "y": imag(h.origin)}, scenario.State{"x": real(h.origin) + 4, "y": imag(h.origin)}
	h.Obstacles = nil
	for range 1 + r.IntN(2) {
		s := slab{long: decades(-3, 11.5), wide: decades(-9, 0) * float64(r.IntN(4)), yaw: decades(-13, 0) * float64(r.IntN(3)-1)}
		// Its near side lies within millimetres of the margin, or anywhere near the lane.
		miss := decades(-4, 0.3) * float64(2*r.IntN(2)-1)
		s.centre = complex(8*r.Float64()-1, half+*h.Margin+s.wide+miss)
		if r.IntN(3) == 0 { // it darts across the lane, spinning
			when, seconds, far := 5*r.Float64(), decades(-5, 0), decades(1, 4)
			s.long, s.centre = min(s.long, 2), 0
			x := real(h.origin) + 12*r.Float64() - 3
			s.motion = []scenario.Waypoint{{T: when, X: x, Y: imag(h.origin) + far}, {T: when + seconds, X: x, Y: imag(h.origin) - far, Yaw: 30 * r.Float64()}}
		}
		h.slabs, h.Obstacles = append(h.slabs, s), append(h.Obstacles, scenario.Obstacle{Shape: s.spelt(r, h.origin), Motion: s.motion})
	}
	if err := h.Validate(); err != nil {
		t.Fatal(err)
	}
	return h
}

// spelt writes the slab in one of the ways that a scenario can.
func (s slab) spelt(r *rand.Rand, origin complex128) scenario.Shape {
	centre := s.centre
	if s.motion == nil {
		centre += origin
	}
	var corners [][]float64
	for _, c := range s.corners(math.Inf(1)) {
		corners = append(corners, row(centre+c*turn(s.yaw)))
	}
	switch kind := r.IntN(3); {
	case kind == 0:
		return scenario.Box{Size: []float64{2 * s.long, 2 * s.wide}, Center: row(centre), RPY: [3]float64{2: s.yaw}}
	case kind == 1:
		return scenario.Hull(corners)
	case s.wide == 0:
		return scenario.Polyline(corners[:2])
	}
	return scenario.Polygon(corners)
}

// corners are in the slab's own frame, with what is far out of reach cut off so that no digits are lost.
func (s slab) corners(reach float64) [4]complex128 {
	x, y := min(s.long, reach), s.wide
	return [4]complex128{complex(-x, -y), complex(x, -y), complex(x, y), complex(-x, y)}
}

// gapAt is the distance from the body to the slab, and speed bounds how fast the slab can close it, until then.
func (h *hostileScene) gapAt(s slab, now float64, at complex128, yaw float64) (gap, speed, until float64) {
	shift, spin, until := complex128(0), 0.0, math.Inf(1)
	if s.motion != nil {
		a, b := s.motion[0], s.motion[1]
		share, way := max(0, min(1, (now-a.T)/(b.T-a.T))), complex(b.X-a.X, b.Y-a.Y)
		shift, spin = complex(a.X, a.Y)-h.origin+way*complex(share, 0), share*b.Yaw
		if now < a.T {
			until = a.T
		} else if now < b.T {
			speed, until = (cmplx.Abs(way)+b.Yaw*(s.long+s.wide))/(b.T-a.T), b.T
		}
	}
	var body [4]complex128
	for i, c := range h.body {
		body[i] = (at + c*turn(yaw) - shift - s.centre) / turn(spin+s.yaw)
	}
	return quadrilateralGap(body, s.corners(1e5)), speed, until
}

// quadrilateralGap is 0 unless a side of one parts the two, and then the least distance from a corner to a side.
func quadrilateralGap(a, b [4]complex128) float64 {
	gap, parted := math.Inf(1), false
	for _, pair := range [2][2][4]complex128{{a, b}, {b, a}} {
		for i, from := range pair[0] {
			side, beyond := pair[0][(i+1)%4]-from, true
			for _, corner := range pair[1] {
				along := 0.0
				if side != 0 {
					along = max(0, min(1, real((corner-from)/side)))
				}
				gap, beyond = min(gap, cmplx.Abs(corner-from-side*complex(along, 0))), beyond && side != 0 && imag((corner-from)/side) < 0
			}
			parted = parted || beyond
		}
	}
	if !parted {
		return 0
	}
	return gap
}

// leastGap follows the car in steps too short for anything to close more than half of its gap.
func (h *hostileScene) leastGap(path obca.Trajectory) float64 {
	const wheelbase, fastestCorner, longestStep = 2.7, 5, 0.005
	least := math.Inf(1)
	for k, u := range path.Inputs {
		x := path.States[k]
		at, yaw, speed, steer := complex(x[0], x[1])-h.origin, x[2], x[3], x[4]
		for now := path.T[k]; now < path.T[k+1] && least > 0; {
			next := min(now+longestStep, path.T[k+1])
			for _, s := range h.slabs {
				gap, closing, until := h.gapAt(s, now, at, yaw)
				least, next = min(least, gap), min(next, until, now+max(gap, 2e-4)/2/(closing+fastestCorner))
			}
			dt := max(next-now, 1e-14)
			v := speed + u[0]*dt/2 // the midpoint rule
			turned := v * math.Tan(steer+u[1]*dt/2) / wheelbase * dt
			at, yaw, speed, steer, now = at+cmplx.Rect(v*dt, yaw+turned/2), yaw+turned, speed+u[0]*dt, steer+u[1]*dt, now+dt
		}
	}
	return least
}

func TestEveryOKInAHostileSceneIsClear(t *testing.T) {
	r, count, verdicts := rand.New(rand.NewPCG(11, 11)), 400, map[bool]int{}
	if *long {
		count = 6000
	}
	for i := range count {
		h, run := newHostileScene(t, r), runToCheck()
		judge := func(what string, status obca.Status, claimed *float64, path obca.Trajectory) {
			if verdicts[status == obca.OK]++; status != obca.OK {
				return
			}
			const oracleError = 2e-5 // of the midpoint rule
			if gap := h.leastGap(path); gap <= 0 || gap+oracleError < max(*h.Margin-1e-3, *claimed) {
				t.Errorf("UNSAFE: scene %d: the %s is ok with %g m, but has %g m: %+v", i, what, *claimed, gap, h.slabs)
			}
		}
		for _, x := range run.States {
			x[0], x[1] = x[0]+real(h.origin), imag(h.origin)
		}
		report, err := obca.Check(t.Context(), h.Scenario, run)
		if err != nil {
			t.Fatal(err)
		}
		if judge("straight run", report.Status, report.MinClearance, run); i%20 == 0 {
			ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond) // many have no solution
			result, err := obca.Plan(ctx, h.Scenario, obca.Options{Workers: 1})
			if cancel(); err != nil {
				t.Fatal(err)
			}
			judge("plan", result.Status, result.MinClearance, result.Trajectory)
		}
	}
	if t.Logf("%d are ok, %d are not", verdicts[true], verdicts[false]); min(verdicts[true], verdicts[false]) < count/5 {
		t.Error("the scenes are too one-sided to test anything")
	}
}
