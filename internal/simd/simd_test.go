package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func filled(random *rand.Rand, v []float64) []float64 {
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

func randomMatrix(random *rand.Rand, rows, columns int) Matrix {
	m := new(Arena).Matrix(rows, columns)
	filled(random, m.Data)
	return m
}

func requireClose(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-12*(1+math.Abs(want[i]))) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestMatrixKernelsMatchTheirTwinsAndTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		rows, columns, depth := 1+random.IntN(21), 1+random.IntN(21), random.IntN(14)
		a, b, c := randomMatrix(random, depth, rows), randomMatrix(random, depth, columns+random.IntN(6)), randomMatrix(random, rows, columns)
		twin, want := c, slices.Clone(c.Data)
		twin.Data = slices.Clone(c.Data)
		for i := range Pad(rows) {
			for j := range c.Stride {
				for k := range depth {
					want[i*c.Stride+j] -= 0.5 * a.Row(k)[i] * b.Row(k)[j]
				}
			}
		}
		AddTMul(&c, -0.5, &a, &b)
		addTMulGo(&twin, -0.5, &a, &b)
		requireClose(t, "AddTMul", c.Data, want)
		requireClose(t, "its twin", twin.Data, want)

		// The extra entry shows a write past the end.
		across, down := filled(random, make([]float64, c.Stride+1)), filled(random, make([]float64, rows+1))
		got, want := slices.Clone(across), slices.Clone(across)
		AddTMulVec(got, 2, &c, down)
		addTMulVecGo(want, 2, &c, down)
		requireClose(t, "AddTMulVec", got, want)
		got, want = slices.Clone(down), slices.Clone(down)
		AddMulVec(got, &c, across)
		addMulVecGo(want, &c, across)
		requireClose(t, "AddMulVec", got, want)

		factor := filled(random, make([]float64, rows*rows))
		for i := range factor {
			factor[i] /= 4
		}
		copy(twin.Data, c.Data)
		SolveLower(factor, &c)
		solveLowerGo(factor, &twin)
		requireClose(t, "SolveLower", c.Data, twin.Data)
	}
}

func TestRunMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	const count = 9
	for range 200 {
		got := make([]Register, count)
		for i := range got {
			filled(random, got[i][:])
		}
		want := slices.Clone(got)
		pick := func() Address { return Address(random.IntN(count) * RegisterBytes) }
		program := make([]Instruction, random.IntN(4))
		for i := range program {
			program[i] = Instruction{pick(), pick(), pick(), pick(), pick(), float32(1 - 2*random.IntN(2))}
		}
		lanes := 1 + random.IntN(Lanes)
		Run(program, got, lanes)
		runGo(program, want, lanes)
		for i := range got {
			requireClose(t, "Run", got[i][:lanes], want[i][:lanes])
		}
	}
}

func TestArenaGivesZerosAndReusesItsMemory(t *testing.T) {
	var arena Arena
	use := func() {
		arena.Reset()
		for _, n := range []int{3, 5000, 0, 40000, 7} {
			v := arena.Vector(n)
			if len(v) != n || slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) {
				t.Fatalf("asked for %d zeros", n)
			}
			for i := range v {
				v[i] = 1
			}
		}
	}
	use()
	if allocations := testing.AllocsPerRun(3, use); allocations != 0 {
		t.Errorf("%v allocations on reuse", allocations)
	}
}

func BenchmarkAddTMul(b *testing.B) {
	random := rand.New(rand.NewPCG(3, 3))
	left, right, sum := randomMatrix(random, 16, 16), randomMatrix(random, 16, 8), randomMatrix(random, 16, 8)
	for name, kernel := range map[string]func(*Matrix, float64, *Matrix, *Matrix){"chosen": AddTMul, "go": addTMulGo} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel(&sum, 1, &left, &right)
			}
		})
	}
}

func TestSincosMatchesTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 100_000 {
		x := random.NormFloat64() * math.Pow(10, float64(i%10-3))
		if i%7 == 0 {
			x = float64(i%41-20) * math.Pi / 4
		}
		sin, cos := Sincos(x)
		if !(math.Abs(sin-math.Sin(x)) <= 1e-15 && math.Abs(cos-math.Cos(x)) <= 1e-15) {
			t.Fatalf("at %g it gives %g and %g", x, sin, cos)
		}
		var sines, cosines Register
		lane := i % Lanes
		sines[lane] = x
		SincosLanes(&sines, &cosines, &sines, lane+1)
		if !(math.Abs(sines[lane]-math.Sin(x)) <= 1e-15 && math.Abs(cosines[lane]-math.Cos(x)) <= 1e-15) {
			t.Fatalf("at %g, lane %d has %g and %g", x, lane, sines[lane], cosines[lane])
		}
	}
	if sin, _ := Sincos(math.Inf(1)); !math.IsNaN(sin) {
		t.Errorf("the sine of infinity is %g", sin)
	}
}
