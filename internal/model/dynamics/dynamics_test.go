package dynamics_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/vehicle"
)

var values = builtin.Values{
	Parameters: map[string][]float64{
		"wheelbase": {2.5}, "trailer_length": {4}, "hitch_offset": {0.7}, "front_length": {1.2}, "rear_length": {1.5},
		"mass": {0.5}, "inertia": {0.004, 0.005, 0.007}, "arm": {0.2}, "thrust_coefficient": {0.06}, "moment_coefficient": {0.0015},
	},
	Limits: map[string][2]float64{"rotor_speed": {1, 8}},
}

func compile(t *testing.T, name string) (*vehicle.Model, *dynamics.System) {
	t.Helper()
	spec, _ := builtin.Lookup(name)
	model := spec.Build(values).Model
	system, err := dynamics.Compile(&model)
	if err != nil {
		t.Fatal(err)
	}
	return &model, system
}

func randomPoint(random *rand.Rand, m *vehicle.Model) (x, u []float64) {
	for range m.States {
		x = append(x, 1.4*random.Float64()-0.7)
	}
	for _, input := range m.Inputs {
		u = append(u, input.Rest+0.4*random.Float64()-0.2)
	}
	return x, u
}

func TestEverySpecNamesItsModelsVariables(t *testing.T) {
	for _, spec := range builtin.All() {
		m, system := compile(t, spec.Name)
		var names []string
		for _, v := range append(m.States[:len(m.States):len(m.States)], m.Inputs...) {
			names = append(names, v.Name)
		}
		want := strings.Join(spec.States, " ") + " " + strings.Join(spec.Inputs, " ")
		if got := strings.Join(names, " "); got != want || m.Dim != spec.Dim || system.Bodies() != len(spec.Bodies) {
			t.Errorf("%s: the model has %q, the spec %q", spec.Name, got, want)
		}
	}
}

func TestACarWithFixedSteeringDrivesACircle(t *testing.T) {
	_, system := compile(t, "car")
	x, radius := []float64{0, 0, 0, 2, 0.4}, 2.5/math.Tan(0.4)
	system.Evaluator().Advance(x, []float64{0, 0}, math.Pi*radius/2, 200, x)
	if math.Hypot(x[0], x[1]-2*radius) > 1e-7 || math.Abs(x[2]-math.Pi) > 1e-9 {
		t.Errorf("half a circle ends at %v", x)
	}
}

// rates differentiates the bodies' poses numerically.
func rates(e *dynamics.Evaluator, x, u []float64, bodies int) (poses, change []geom.Pose) {
	const h = 1e-6
	poses, change, later := make([]geom.Pose, bodies), make([]geom.Pose, bodies), make([]float64, len(x))
	e.Poses(x, poses)
	e.Advance(x, u, h, 1, later)
	e.Poses(later, change)
	for b, p := range poses {
		by := func(to, from geom.Vec) geom.Vec { return to.Sub(from).Scale(1 / h) }
		c := change[b]
		change[b] = geom.Pose{T: by(c.T, p.T), R: geom.Mat{X: by(c.R.X, p.R.X), Y: by(c.R.Y, p.R.Y), Z: by(c.R.Z, p.R.Z)}}
	}
	return poses, change
}

func TestNoAxleSlipsSideways(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"car", "trailer", "diffdrive"} {
		m, system := compile(t, name)
		for range 20 {
			x, u := randomPoint(random, m)
			poses, change := rates(system.Evaluator(), x, u, system.Bodies())
			for b := range poses {
				if slip := change[b].T.Dot(poses[b].R.Y); math.Abs(slip) > 1e-5 {
					t.Fatalf("%s: body %d slips at %v m/s", name, b, slip)
				}
			}
		}
	}
}

func TestTheQuadcopterIsARigidBody(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	m, system := compile(t, "quadcopter")
	e := system.Evaluator()
	for range 20 {
		x, hover := randomPoint(random, m)
		for i := range hover {
			hover[i] = m.Inputs[i].Rest
		}
		poses, change := rates(e, x, hover, 1)
		turn := poses[0].R
		// Ṙ = R·[ω]×, with ω = (p, q, r).
		spin := geom.Vec{X: turn.Z.Dot(change[0].R.Y), Y: turn.X.Dot(change[0].R.Z), Z: turn.Y.Dot(change[0].R.X)}
		if miss := spin.Sub(geom.Vec{X: x[9], Y: x[10], Z: x[11]}).Norm(); miss > 1e-4 || turn.X.Cross(turn.Y).Sub(turn.Z).Norm() > 1e-12 {
			t.Fatalf("the attitude turns at %v, but the body rates are %v", spin, x[9:])
		}
		// Equal rotors give no torque, so angular momentum is kept; they lift the weight along the body's z.
		momentum := func() geom.Vec {
			e.Poses(x, poses)
			return poses[0].R.MulVec(geom.Vec{X: 0.004 * x[9], Y: 0.005 * x[10], Z: 0.007 * x[11]})
		}
		slope := make([]float64, len(x))
		e.Derivative(x, hover, slope)
		if lift := (geom.Vec{X: slope[6], Y: slope[7], Z: slope[8] + 9.81}); lift.Sub(turn.Z.Scale(9.81)).Norm() > 1e-9 {
			t.Fatalf("the lift is %v", lift)
		}
		before := momentum()
		e.Advance(x, hover, 0.3, 100, x)
		if drift := momentum().Sub(before).Norm(); drift > 1e-10 {
			t.Fatalf("the angular momentum drifts by %v", drift)
		}
	}
}

func TestBoundsHoldAlongTheMotion(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	const samples = 40
	for _, spec := range builtin.All() {
		m, system := compile(t, spec.Name)
		e, bounds := system.Evaluator(), make([]dynamics.MotionBound, system.Bodies())
		proven := 0
		for range 40 {
			x, u := randomPoint(random, m)
			flow := system.Flow()
			if !flow.Follow(nil, x, u, 0.2) {
				continue
			}
			piece := flow.Piece(0)
			seconds := piece.Seconds
			if !e.Bound(&piece, u, 0, seconds, bounds) {
				continue
			}
			proven++
			point := geom.Vec{X: 3 * random.NormFloat64(), Y: random.NormFloat64()}
			_, before := rates(e, x, u, len(bounds))
			for range samples - 1 {
				e.Advance(x, u, seconds/samples, 1, x)
				_, change := rates(e, x, u, len(bounds))
				for b, bound := range bounds {
					velocity := change[b].Apply(point)
					accel := velocity.Sub(before[b].Apply(point)).Norm() * samples / seconds
					if velocity.Norm() > bound.Speed+point.Norm()*bound.Spin || accel > bound.Accel+point.Norm()*bound.SpinAccel {
						t.Fatalf("%s: speed %v and acceleration %v exceed %+v", spec.Name, velocity.Norm(), accel, bound)
					}
				}
				before = change
			}
		}
		if proven < 20 {
			t.Errorf("%s: only %d of 40 motions were bounded", spec.Name, proven)
		}
	}
}

func TestABrokenModelIsAnError(t *testing.T) {
	var kept expr.Expr
	for want, breakIt := range map[string]func(m *vehicle.Model){
		"Dim is 4":       func(m *vehicle.Model) { m.Dim = 4 },
		"needs Dynamics": func(m *vehicle.Model) { m.Poses = nil },
		"one state":      func(m *vehicle.Model) { m.Inputs = nil },
		"no body":        func(m *vehicle.Model) { m.Poses = func([]expr.Expr) []vehicle.Pose { return nil } },
		"2 derivatives":  func(m *vehicle.Model) { m.Dynamics = func(_, u []expr.Expr) []expr.Expr { return u } },
		"panicked":       func(m *vehicle.Model) { m.Cost = func(x, _ []expr.Expr) expr.Expr { return x[len(x)] } },
		"earlier call": func(m *vehicle.Model) {
			m.Cost = func(x, _ []expr.Expr) expr.Expr { kept = x[0]; return kept }
			_, _ = dynamics.Compile(m)
			m.Cost = func(_, _ []expr.Expr) expr.Expr { return kept }
		},
	} {
		m, _ := compile(t, "car")
		breakIt(m)
		if _, err := dynamics.Compile(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
