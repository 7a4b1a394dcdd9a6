package obca_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// bumpy is a scene in which a disc crosses a narrow feature of its own equations, beside a wall.
// Its oracle is written here in plain Go, and shares nothing with the library.
type bumpy struct {
	kind                     string // what the feature does: a gust pushes, a belt carries, a hump limits the speed
	at, width, height        float64
	length, topSpeed, wallAt float64
	steep                    bool // it is a plateau with steep sides, not a bell
}

const discRadius = 0.3

func newBumpy(kind string, seed uint64) bumpy {
	random := rand.New(rand.NewPCG(seed, 24))
	logUniform := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	b := bumpy{kind: kind, length: logUniform(8, 200), width: logUniform(0.002, 2), steep: random.IntN(2) == 0, wallAt: 0.7}
	b.at, b.topSpeed = b.length*(0.1+0.8*random.Float64()), logUniform(1, 10)
	// Whatever its width, it gives the disc up to 0.3 m/s, or moves it by up to 0.3 m, at the top speed.
	if b.height = logUniform(0.01, 0.3) * min(b.topSpeed, 2) / (2 * b.width); kind == "hump" {
		b.height = b.topSpeed * (0.3 + 0.5*random.Float64())
	}
	return b
}

func (b bumpy) scenario(t *testing.T) *scenario.Scenario {
	z := fmt.Sprintf("((x - %v)/%v)", b.at, b.width)
	bump := fmt.Sprintf("%v*exp(-%s^2)", b.height, z)
	if b.steep {
		bump = fmt.Sprintf("%v*(tanh(3*(%s + 1)) - tanh(3*(%[2]s - 1)))/2", b.height, z)
	}
	with := map[string]string{"gust": "0", "belt": "0", "hump": "0"}
	with[b.kind] = bump
	s, err := scenario.Parse(fmt.Appendf(nil, `
vehicle:
  model: custom
  states: [{name: x, rate: vx}, {name: y, rate: "vy + %s"}, {name: vx, rate: ax, limit: %v}, {name: vy, rate: "ay + %s", limit: %[2]v}]
  inputs: [{name: ax, limit: 2}, {name: ay, limit: 2}]
  constraints: [{name: hump, value: "vx + %[4]s", limit: %[2]v}]
  bodies: [{shape: {circle: {radius: %[5]v}}, x: x, y: y, yaw: 0}]
start: {x: 0, y: 0}
goal: {x: %v, y: 0}
obstacles: [{name: wall, box: {min: [-10, %v], max: [300, 9]}}]
`, with["belt"], b.topSpeed, with["gust"], with["hump"], discRadius, b.length, b.wallAt), "bumpy.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (b bumpy) of(kind string, x float64) float64 {
	switch z := (x - b.at) / b.width; {
	case kind != b.kind:
		return 0
	case b.steep:
		return b.height * (math.Tanh(3*(z+1)) - math.Tanh(3*(z-1))) / 2
	default:
		return b.height * math.Exp(-z*z)
	}
}

// follow visits the true motion in steps that are far shorter than the feature when it is near, and returns its end.
func (b bumpy) follow(from, u []float64, seconds float64, visit func(x [4]float64)) []float64 {
	rates := func(x [4]float64) [4]float64 {
		return [4]float64{x[2], x[3] + b.of("belt", x[0]), u[0], u[1] + b.of("gust", x[0])}
	}
	plus := func(x [4]float64, h float64, rate [4]float64) [4]float64 {
		return [4]float64{x[0] + h*rate[0], x[1] + h*rate[1], x[2] + h*rate[2], x[3] + h*rate[3]}
	}
	x := [4]float64(from)
	for visit(x); seconds > 0; visit(x) {
		h := min(seconds, 0.005, max(b.width, math.Abs(x[0]-b.at)-4*b.width)/(50*b.topSpeed))
		k1 := rates(x)
		k2 := rates(plus(x, h/2, k1))
		k3 := rates(plus(x, h/2, k2))
		x, seconds = plus(plus(plus(plus(x, h/6, k1), h/3, k2), h/3, k3), h/6, rates(plus(x, h, k3))), seconds-h
	}
	return x[:]
}

// truth returns the most by which a trajectory misses a knot or exceeds the hump's limit, and its least clearance.
func (b bumpy) truth(run obca.Trajectory) (excess, clearance float64) {
	clearance = math.Inf(1)
	for k, u := range run.Inputs {
		end := b.follow(run.States[k], u, run.T[k+1]-run.T[k], func(x [4]float64) {
			excess, clearance = max(excess, x[2]+b.of("hump", x[0])-b.topSpeed), min(clearance, b.wallAt-x[1]-discRadius)
		})
		for i, value := range end {
			excess = max(excess, math.Abs(value-run.States[k+1][i]))
		}
	}
	return excess, clearance
}

var bumpKinds = []string{"gust", "belt", "hump"}

func TestPlansCrossBumpsOfAnyWidthAndPlace(t *testing.T) {
	for _, kind := range bumpKinds {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			wantShare(t, trials(15, 600), 0.98, func(seed uint64) string {
				b := newBumpy(kind, seed)
				r, err := obca.Plan(t.Context(), b.scenario(t), alone)
				if err != nil {
					t.Fatal(err)
				}
				if r.Status != obca.OK {
					return fmt.Sprintf("%+v: %s", b, r.Message)
				}
				if excess, clearance := b.truth(r.Trajectory); excess > 1e-3 || clearance < *r.MinClearance {
					t.Errorf("UNSAFE: %+v is off by %g, and has %g m of clearance for a claimed %g", b, excess, clearance, *r.MinClearance)
				}
				return ""
			})
		})
	}
}

// straightRun speeds up, cruises in a few long intervals, and brakes. The knots are where the given equations lead.
func (b bumpy) straightRun(truth bumpy, random *rand.Rand) obca.Trajectory {
	speed := min(b.topSpeed, math.Sqrt(b.length))
	cruise, pieces := b.length/speed-speed/2, 1+random.IntN(8)
	run := obca.Trajectory{T: []float64{0}, States: [][]float64{{0, 0, 0, 0}}}
	run.Inputs = slices.Concat([][]float64{{2, 0}}, slices.Repeat([][]float64{{0, 0}}, pieces), [][]float64{{-2, 0}})
	for k, u := range run.Inputs {
		seconds := speed / 2
		if u[0] == 0 {
			seconds = cruise / float64(pieces)
		}
		run.T, run.States = append(run.T, run.T[k]+seconds), append(run.States, truth.follow(run.States[k], u, seconds, func([4]float64) {}))
	}
	return run
}

// Half of the trajectories know of the bump. Check must agree with the oracle on all, and not only be safe.
func TestCheckSeesBumpsOfAnyWidthAndPlace(t *testing.T) {
	for _, kind := range bumpKinds {
		for seed := range trials(40, 3000) {
			random := rand.New(rand.NewPCG(seed, 25))
			b := newBumpy(kind, seed)
			if narrower := math.Pow(10, -3*random.Float64()); kind == "hump" {
				b.width *= narrower
				b.height *= float64(seed % 2)
			} else {
				b.width, b.height = b.width*narrower, -b.height/narrower
			}
			assumed := b
			assumed.height *= float64(seed % 2)
			s, run := b.scenario(t), b.straightRun(assumed, random)
			end := run.States[len(run.Inputs)]
			s.Goal["y"], s.Goal["vy"] = end[1], end[3]
			r, err := obca.Check(t.Context(), s, run)
			if err != nil {
				t.Fatal(err)
			}
			excess, clearance := b.truth(run)
			if r.Status == obca.OK && (excess > 1e-3 || clearance < *r.MinClearance) || r.Status != obca.OK && excess < 8e-4 {
				t.Errorf("%+v is off by %g with %g m of clearance, and gets %+v", b, excess, clearance, r)
			}
		}
	}
}

func TestPosesCannotIgnoreABump(t *testing.T) {
	for _, kind := range bumpKinds {
		for _, width := range []float64{0.003, 0.05} {
			b := bumpy{kind: kind, at: 2.917, width: width, height: -1.5 / width, length: 6, topSpeed: 2, wallAt: 0.7}
			if kind == "hump" {
				b.height = 1.5
			}
			for _, knows := range []bool{false, kind != "hump"} {
				assumed := b
				if !knows {
					assumed.height = 0
				}
				s, poses, x := b.scenario(t), obca.PoseTrack{Names: []string{"x", "y"}}, []float64{0, 0, 0, 0}
				for k := 0; k <= 80; k++ {
					poses.T, poses.Rows = append(poses.T, float64(k)/20), append(poses.Rows, x[:2])
					s.Goal["y"], s.Goal["vy"] = x[1], x[3]
					x = assumed.follow(x, []float64{[]float64{2, 0, 0, -2, 0}[k/20], 0}, 0.05, func([4]float64) {})
				}
				r, err := obca.CheckPoses(t.Context(), s, poses)
				if err != nil || (r.Status == obca.OK) != knows {
					t.Errorf("%+v, with poses that know of it (%v), gets %+v, %v", b, knows, r, err)
				}
			}
		}
	}
}
