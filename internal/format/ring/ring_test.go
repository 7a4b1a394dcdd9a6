package ring

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

func outlineOf(shift float64, xy ...float64) (vertices [][]float64) {
	for p := range slices.Chunk(xy, 2) {
		vertices = append(vertices, []float64{shift + 0.1*p[0], shift + 0.1*p[1]})
	}
	return vertices
}

func TestTouchingIsNotCrossing(t *testing.T) {
	for name, c := range map[string]struct {
		xy      []float64
		crosses bool
	}{
		"closed, with repeats":     {[]float64{0, 0, 0, 0, 0, 4, 2, 4, 4, 4, 4, 0, 0, 0}, false},
		"concave":                  {[]float64{0, 0, 4, 0, 4, 4, 2, 1, 0, 4}, false},
		"a slit to a hole":         {[]float64{0, 0, 9, 0, 9, 9, 0, 9, 0, 0, 3, 3, 3, 6, 6, 6, 6, 3, 3, 3}, false},
		"a spike":                  {[]float64{0, 0, 4, 0, 7, 3, 4, 0, 0, 4}, false},
		"two lobes that touch":     {[]float64{0, 0, 2, 2, 4, 0, 4, 4, 2, 2, 0, 4}, false},
		"a bow tie":                {[]float64{0, 0, 4, 4, 4, 0, 0, 4}, true},
		"a bow tie with a vertex":  {[]float64{0, 0, 2, 2, 4, 4, 4, 0, 0, 4}, true},
		"a bow tie with two":       {[]float64{0, 0, 2, 2, 4, 4, 4, 0, 2, 2, 0, 4}, true},
		"a crossing along an edge": {[]float64{0, 0, 2, 2, 4, 2, 6, 4, 6, 0, 4, 2, 2, 2, 0, 4}, true},
		"twice around":             {[]float64{0, 0, 4, 0, 0, 4, 0, 0, 4, 0, 0, 4}, true},
	} {
		for _, shift := range []float64{0, 5e6, 1e10} {
			if err := new(Checker).Check(outlineOf(shift, c.xy...)); (err != nil) != c.crosses {
				t.Errorf("%s at %g: got %v", name, shift, err)
			}
		}
	}
}

func TestAgreesWithComparingAllEdges(t *testing.T) {
	side := func(a, b, p []float64) bool { return (b[0]-a[0])*(p[1]-a[1]) > (b[1]-a[1])*(p[0]-a[0]) }
	random := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		v := make([][]float64, 3+random.IntN(5))
		for i := range v {
			v[i] = []float64{random.Float64(), random.Float64()}
		}
		want := false
		for i := range v {
			for j := i + 2; j < len(v) && j-i < len(v)-1; j++ {
				a, b, c, d := v[i], v[i+1], v[j], v[(j+1)%len(v)]
				want = want || side(a, b, c) != side(a, b, d) && side(c, d, a) != side(c, d, b)
			}
		}
		if err := new(Checker).Check(v); (err != nil) != want {
			t.Fatalf("%v: got %v", v, err)
		}
	}
}

func TestOutlinesShareOneBudget(t *testing.T) {
	square, c := [][]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}}, Checker{work: maxWork - 100}
	if err := c.Check(square); err != nil {
		t.Fatal(err)
	}
	for range 100 {
		if errors.Is(c.Check(square), errTooIntricate) {
			return
		}
	}
	t.Error("the budget never ran out")
}
