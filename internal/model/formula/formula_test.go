package formula

import (
	"math"
	"strings"
	"testing"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/sym"
)

var scope = Scope{Variables: []string{"x", "Y_2"}, Constants: map[string]float64{"half": 0.5}}

func symbolic(f *Formula, x, y float64) float64 {
	value, _ := sym.Expr(f.Expr([]expr.Expr{expr.Const(x), expr.Const(y)})).Constant()
	return value
}

func TestNumbersAndSymbolsAgreeWithArithmetic(t *testing.T) {
	const x, y = 1.5, -2.0
	for source, want := range map[string]float64{
		"1 + 2*x - Y_2/4": 4.5, "-x^2": -2.25, "2^3^2": 512, "2^-x": math.Pow(2, -x), "Y_2^3": -8, "Y_2 ** -2": 0.25, "x^2.5": math.Pow(x, 2.5),
		"x^0.3": math.Pow(x, 0.3), "x^Y_2": math.Pow(x, y), "8/4/x": 2 / x, "1 - x - 1": -x, "--+x": x, ".5e1*half + 1E-1": 2.6, "Y_2^0": 1,
		"sin(pi*x) + cos (x)*tan(x)": -1 + math.Sin(x), "exp(log(sqrt(x)))": math.Sqrt(x), "atan(x)": math.Atan(x),
		"tanh(x)": math.Tanh(x), "tanh(8*Y_2)": math.Tanh(-16), "tanh(1e6*x)": 1, "\n(x)\t": x,
	} {
		f, err := Parse(source, scope)
		if err != nil {
			t.Fatalf("%s: %v", source, err)
		}
		if got, _ := f.Value([]float64{x, y}); !(math.Abs(got-want) < 1e-13 && math.Abs(symbolic(f, x, y)-want) < 1e-13) {
			t.Errorf("%s is %g and %g, want %g", source, got, symbolic(f, x, y), want)
		}
	}
}

func TestAFaultHasItsPlaceAndCause(t *testing.T) {
	for marked, want := range map[string]string{ // | marks the place
		"|": "ends", "x + |": "ends", "2|x": `operator, such as *, but found "x"`, "x*|(1 + x": "never closed", "x|)": `")"`, "1 + |haf": `did you mean "half"`,
		"|abs(x)": "unknown function", "|sin x": "brackets", "x|(2)": "put *", "atan(x|, 2)": `","`, "|1.2.3": "not a finite", "|1e999": "not a finite",
		"x|/(1 - 1)": "by zero", "0*|sqrt(-half)": "root of a negative", "|log(0)": "logarithm", "(-8)|^half": "root of a negative", "0|^-1": "by zero",
		"|exp(1000)": "too large", "(-2)|^x": "positive base", "x |× 2": `"×"`, "|" + strings.Repeat("x+", MaxBytes): "longer",
		strings.Repeat("(", MaxDepth) + "|(x": "nested deeper",
	} {
		_, err := Parse(strings.Replace(marked, "|", "", 1), scope)
		if err == nil || err.Offset != strings.Index(marked, "|") || !strings.Contains(err.Message, want) {
			t.Errorf("%.40s: got %#v, want %q", marked, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"x*cos(Y_2 + atan((tan(x) + half)/2))", "-x^-2.5e0**x", "sqrt(-x)/log(x - x)", "tanh(((1"} {
		f.Add(seed, 0.7)
	}
	f.Fuzz(func(t *testing.T, source string, x float64) {
		parsed, err := Parse(source, scope)
		if err == nil {
			var value float64
			if value, err = parsed.Value([]float64{math.Sin(max(min(x, 9), -9)), 2}); math.IsInf(value, 0) {
				t.Errorf("the value is %g", value)
			}
			g := sym.NewGraph()
			if parsed.Expr([]expr.Expr{expr.Expr(g.Inputs(1)[0]), expr.Const(2)}); len(g.Nodes()) > 10*(len(source)+1) {
				t.Errorf("%d bytes gave %d nodes", len(source), len(g.Nodes()))
			}
		}
		if err != nil && (err.Offset < 0 || err.Offset > len(source) || err.Message == "") {
			t.Errorf("got %#v", err)
		}
	})
}
