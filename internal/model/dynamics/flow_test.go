package dynamics_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/dynamics"
	"github.com/obca/obca/internal/model/formula"
	"github.com/obca/obca/vehicle"
)

// equations compiles the rates of the states a, b, c and so on, which have the one input u.
func equations(t testing.TB, rates ...string) *dynamics.System {
	t.Helper()
	m := vehicle.Model{Dim: 2, Inputs: []vehicle.Variable{{Name: "u"}}}
	scope := formula.Scope{}
	for i := range rates {
		scope.Variables = append(scope.Variables, string(rune('a'+i)))
		m.States = append(m.States, vehicle.Variable{Name: scope.Variables[i]})
	}
	scope.Variables = append(scope.Variables, "u")
	m.Dynamics = func(x, u []expr.Expr) (dx []expr.Expr) {
		for _, rate := range rates {
			f, err := formula.Parse(rate, scope)
			if err != nil {
				t.Fatal(rate, err)
			}
			dx = append(dx, f.Expr(slices.Concat(x, u)))
		}
		return dx
	}
	m.Poses = func(x []expr.Expr) []vehicle.Pose {
		return []vehicle.Pose{vehicle.PlanarPose(x[0], expr.Expr{}, expr.Expr{})}
	}
	system, err := dynamics.Compile(&m)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// mustHold follows a motion, and compares it with Runge-Kutta steps that are no longer than given.
func mustHold(t *testing.T, name string, system *dynamics.System, x, u []float64, seconds, step float64) (pieces int) {
	t.Helper()
	const samples, oracleError = 4, 2e-10
	flow, e := system.Flow(), system.Evaluator()
	if !flow.Follow(nil, x, u, seconds) {
		t.Fatalf("%s: it gets stuck after %d pieces", name, flow.Pieces())
	}
	truth, got := slices.Clone(x), make([]float64, len(x))
	compare := func(got, bound []float64, time float64) {
		for i := range truth {
			if miss := math.Abs(got[i] - truth[i]); !(miss <= bound[i]+oracleError && bound[i] < 1e-4) {
				t.Fatalf("%s: state %d is off by %g at %g s, and the bound is %g", name, i, miss, time, bound[i])
			}
		}
	}
	for k := range flow.Pieces() {
		p := flow.Piece(k)
		for i := 1.0; i <= samples; i++ {
			e.Advance(truth, u, p.Seconds/samples, 8+int(p.Seconds/samples/step), truth)
			p.State(p.Seconds*i/samples, got)
			compare(got, p.Error, p.Start+p.Seconds*i/samples)
		}
	}
	end, bound := flow.End()
	compare(end, bound, seconds)
	return flow.Pieces()
}

func TestTheErrorOfEveryVehiclesFlowIsBounded(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, spec := range builtin.All() {
		m, system := compile(t, spec.Name)
		for range 20 {
			x, u := randomPoint(random, m)
			mustHold(t, spec.Name, system, x, u, 0.5*random.Float64(), 1e-3)
		}
	}
}

func TestTheErrorOfHardFlowsIsBounded(t *testing.T) {
	for name, c := range map[string]struct {
		rates         []string
		x             []float64
		seconds, step float64
		mostPieces    int
	}{
		"every function":        {[]string{"sin(b)*exp(-a)", "atan(c) + u", "log(2 + a)/sqrt(1 + b^2) - tanh(3*c)"}, []float64{0, 1, -1}, 5, 1e-3, 200},
		"a short lag":           {[]string{"cos(b)", "tan(d)", "u/20", "(c - d)/0.01"}, []float64{0, 0, 0.5, -0.5}, 5, 1e-4, 1500},
		"an actuator rings":     {[]string{"cos(b)", "c", "d", "10000*(u - c) - 40*d"}, []float64{0, 0, 0, 0}, 5, 1e-5, 2500},
		"a rate limit":          {[]string{"b", "tanh((u - b)/0.01)"}, []float64{0, 0}, 3, 1e-4, 1000},
		"a spring swings on":    {[]string{"b", "-9*a"}, []float64{1, 0}, 100, 1e-3, 5000},
		"a long way round":      {[]string{"10*cos(c)", "10*sin(c)", "0.2*u"}, []float64{0, 0, 0}, 200, 1e-2, 1000},
		"an unstable mode":      {[]string{"sin(a)"}, []float64{1e-4}, 12, 1e-3, 300},
		"drag through rest":     {[]string{"b", "u - b*sqrt(b^2)"}, []float64{0, -1}, 3, 1e-5, 200},
		"drag from rest":        {[]string{"b", "u - b*sqrt(b^2 + c^2)", "-c*sqrt(b^2 + c^2)"}, []float64{0, 0, 0}, 3, 1e-4, 200},
		"drag that never wakes": {[]string{"cos(b)", "u", "-c*sqrt(c^2)"}, []float64{0, 0, 0}, 3, 1e-3, 20},
		"a long stiff rest":     {[]string{"b", "-b/0.001", "(u - c)/0.001"}, []float64{7, 0, 1}, 1e4, 1e9, 1},
	} {
		if pieces := mustHold(t, name, equations(t, c.rates...), c.x, []float64{1}, c.seconds, c.step); pieces > c.mostPieces {
			t.Errorf("%s takes %d pieces", name, pieces)
		}
	}
}

// At a steady speed, what a bump adds is its integral over that speed.
func TestNoBumpIsTooNarrow(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for shape, area := range map[string]float64{
		"exp(-z^2)": math.Sqrt(math.Pi), "tanh(z + 1) - tanh(z - 1)": 4, "1/(1 + z^2)^2": math.Pi / 2, "(1 + z^2)^-1.5": 2,
	} {
		for range 25 {
			width, at, speed := math.Pow(10, -1.5-5*random.Float64()), 45+10*random.Float64(), 1+20*random.Float64()
			bump := strings.ReplaceAll(shape, "z", fmt.Sprintf("((a - %v)/%v)", at, width))
			flow := equations(t, "u", fmt.Sprintf("(%s)/%v", bump, width)).Flow()
			arrived := flow.Follow(nil, []float64{0, 0}, []float64{speed}, 100/speed)
			end, bound := flow.End()
			if tails := width * width / 1000; !arrived || !(math.Abs(end[1]-area/speed) <= bound[1]+tails+1e-9 && bound[1] < 1e-4) {
				t.Fatalf("%s at %g m/s adds %g ± %g in %d pieces, want %g", bump, speed, end[1], bound[1], flow.Pieces(), area/speed)
			}
		}
	}
}

func TestAFlowEndsAtASingularity(t *testing.T) {
	for _, rate := range []string{"a^2 + u", "1/(1 - a)", "sqrt(a) - u", "1e9*(2 + sin(a))"} {
		if flow := equations(t, rate).Flow(); flow.Follow(nil, []float64{0.5}, []float64{1}, 10) {
			t.Errorf("%s is followed in %d pieces", rate, flow.Pieces())
		}
	}
}
