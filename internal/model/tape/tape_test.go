package tape

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/obca/obca/internal/dev/oracle"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/simd"
)

const inputCount = 4

// formula is one function written twice: as a symbol, and on hyper-dual
// numbers, which are the independent oracle for values and derivatives.
type formula struct {
	symbol sym.Expr
	oracle func(x []oracle.Number) oracle.Number
}

func randomFormulas(random *rand.Rand, inputs []sym.Expr) []formula {
	type number = oracle.Number
	var pool []formula
	for i, input := range inputs {
		pool = append(pool, formula{input, func(x []number) number { return x[i] }})
	}
	for _, v := range []float64{0, 1, -1, 0.7} {
		pool = append(pool, formula{sym.Const(v), func([]number) number { return number{Value: v} }})
	}
	power := func(p float64) func(number) number { return func(a number) number { return a.Pow(p) } }
	apply := func(a formula, op sym.Op, f func(number) number) formula {
		return formula{a.symbol.Apply(op), func(x []number) number { return f(a.oracle(x)) }}
	}
	for range 14 {
		a, b := pool[random.IntN(len(pool))], pool[random.IntN(len(pool))]
		wave := apply(a, sym.OpSin, number.Sin)
		positive := formula{sym.Const(2).Sub(wave.symbol), func(x []number) number { return number{Value: 2}.Sub(wave.oracle(x)) }}
		choices := []formula{
			{a.symbol.Add(b.symbol), func(x []number) number { return a.oracle(x).Add(b.oracle(x)) }},
			{a.symbol.Sub(b.symbol), func(x []number) number { return a.oracle(x).Sub(b.oracle(x)) }},
			{a.symbol.Mul(b.symbol), func(x []number) number { return a.oracle(x).Mul(b.oracle(x)) }},
			{a.symbol.Neg(), func(x []number) number { return number{}.Sub(a.oracle(x)) }},
			wave, apply(a, sym.OpCos, number.Cos), apply(a, sym.OpAtan, number.Atan), apply(wave, sym.OpExp, number.Exp),
			apply(positive, sym.OpRecip, power(-1)), apply(positive, sym.OpSqrt, power(0.5)), apply(positive, sym.OpLog, number.Log),
		}
		pool = append(pool, choices[random.IntN(3)], choices[random.IntN(len(choices))])
	}
	return pool
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*(1+math.Abs(want)) }

func TestValuesAndDerivativesMatchHyperDualNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		g := sym.NewGraph()
		inputs := g.Inputs(inputCount)
		formulas, i, j := randomFormulas(random, inputs), random.IntN(inputCount), random.IntN(inputCount)
		formulas = formulas[random.IntN(len(formulas)):]
		var outputs []sym.Expr
		for _, f := range formulas {
			slope := g.Gradient(f.symbol, inputs)[i]
			outputs = append(append(outputs, f.symbol, slope), g.Along([]sym.Expr{f.symbol, slope}, inputs[j:j+1], []sym.Expr{sym.Const(1)})...)
		}
		// A copy in another graph must behave the same.
		other := sym.NewGraph()
		scalar, batch := NewScalar(other, other.Substitute(g, g.Refs(outputs), other.Inputs(inputCount))), NewBatch(g, outputs)
		registers, results := scalar.Registers(), make([]float64, len(outputs))
		all, in, out := batch.Registers(nil)
		lanes := 1 + random.IntN(simd.Lanes)
		for k := range in {
			for lane := range lanes {
				in[k][lane] = 2*random.Float64() - 1
			}
		}
		batch.Run(all, lanes)
		batch.Run(all, lanes) // a run leaves its inputs and constants alone

		lane, x := random.IntN(lanes), make([]oracle.Number, inputCount)
		for k := range x {
			x[k].Value, registers[k] = in[k][lane], in[k][lane]
		}
		x[i].First, x[j].Second = 1, 1
		scalar.Run(registers, results)
		for n, f := range formulas {
			v := f.oracle(x)
			for order, want := range []float64{v.Value, v.First, v.Second, v.Mixed} {
				if at := 4*n + order; !near(results[at], want) || !near(out[at][lane], want) {
					t.Fatalf("trial %d, output %d: scalar %v, batch %v, want %v", trial, at, results[at], out[at][lane], want)
				}
			}
		}
	}
}

func TestCompiledPartialsMatchHyperDualNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for trial := range 300 {
		g := sym.NewGraph()
		inputs := g.Inputs(inputCount)
		formulas := randomFormulas(random, inputs)[random.IntN(30):]
		var functions []sym.Expr
		for _, f := range formulas {
			functions = append(functions, f.symbol)
		}
		last := len(formulas) - 1
		batch, partials := NewPartials(g, functions, g.Gradient(functions[last], inputs[:inputCount-1])) // the last input is a parameter
		all, in, out := batch.Registers(nil)
		for k := range in {
			in[k][0] = 2*random.Float64() - 1
		}
		batch.Run(all, 1)
		got := map[Partial]float64{}
		for at, p := range partials {
			got[p] = out[at][0]
		}
		require := func(p Partial, f formula, by int, part func(oracle.Number) float64) {
			x := make([]oracle.Number, inputCount)
			for k := range x {
				x[k].Value = in[k][0]
			}
			x[p.Input].First, x[by].Second = 1, 1
			if want := part(f.oracle(x)); !near(got[p], want) {
				t.Fatalf("trial %d: %+v is %v, want %v", trial, p, got[p], want)
			}
		}
		for input := range inputCount - 1 {
			for n, f := range formulas {
				require(Partial{n, input}, f, 0, func(v oracle.Number) float64 { return v.First })
			}
			for by := range input + 1 {
				require(Partial{len(formulas) + by, input}, formulas[last], by, func(v oracle.Number) float64 { return v.Mixed })
			}
		}
	}
}

func TestIntervalsHoldEverySample(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range 300 {
		g := sym.NewGraph()
		var outputs []sym.Expr
		for _, f := range randomFormulas(random, g.Inputs(inputCount)) {
			outputs = append(outputs, f.symbol)
		}
		scalar := NewScalar(g, outputs)
		box, ranges := scalar.IntervalRegisters(), make([]Interval, len(outputs))
		for k := range inputCount {
			low := 4*random.Float64() - 2
			box[k] = Interval{low, low + math.Pow(10, 2*random.Float64()-1.5)}
		}
		scalar.Enclose(box, ranges)
		registers, results := scalar.Registers(), make([]float64, len(outputs))
		for range 30 {
			for k := range inputCount {
				registers[k] = box[k].Lo + max(0, min(1, 1.4*random.Float64()-0.2))*(box[k].Hi-box[k].Lo)
			}
			scalar.Run(registers, results)
			for n, v := range results {
				if rounding := 1e-12 * (1 + math.Abs(v)); !(v >= ranges[n].Lo-rounding && v <= ranges[n].Hi+rounding) {
					t.Fatalf("trial %d, output %d: %v is outside %v", trial, n, v, ranges[n])
				}
			}
		}
	}
}

func TestAnUndefinedOperationHasNoInterval(t *testing.T) {
	g := sym.NewGraph()
	x := g.Inputs(1)[0]
	scalar := NewScalar(g, []sym.Expr{x.Apply(sym.OpRecip), x.Apply(sym.OpSqrt).Apply(sym.OpSin), x.Apply(sym.OpLog)})
	box, ranges := scalar.IntervalRegisters(), make([]Interval, 3)
	box[0] = Interval{-1, 1}
	scalar.Enclose(box, ranges)
	for i, r := range ranges {
		if !math.IsNaN(r.Magnitude()) {
			t.Errorf("output %d is %v", i, r)
		}
	}
}
