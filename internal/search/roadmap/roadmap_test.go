package roadmap

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

const radius = 0.25

// route returns the length of the disc's route among walls in a square about the origin, and the cells that it took.
func route(t *testing.T, walls [][2]geom.Vec, side float64, from, to geom.Vec) (c *collision.Checker, length float64, cells int) {
	t.Helper()
	s, err := scenario.Example("reverse-parking")
	if err != nil {
		t.Fatal(err)
	}
	s.Obstacles, s.Bounds = nil, nil
	for _, wall := range walls {
		s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Polyline{{wall[0].X, wall[0].Y}, {wall[1].X, wall[1].Y}}})
	}
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	c = new(collision.Checker)
	c.Reset(w, 0)
	var r Roadmap
	var f Field
	r.Reset(c, Settings{Radius: radius, Finest: 1.5 * radius, Coarsest: 4.5 * radius, Extent: index.Box{}.Grow(side/2, 2)})
	f.Reset(t.Context(), &r, []geom.Vec{to}, from, nil)
	if found, ok := f.Route(from, 0); ok {
		return c, found.Distance, len(r.cells)
	}
	return c, math.Inf(1), len(r.cells)
}

// shortest is the length of a disc's route on the visibility graph of polygons round the walls' ends.
func shortest(c *collision.Checker, walls [][2]geom.Vec, disc float64, from, to geom.Vec) float64 {
	const corners = 12
	points := []geom.Vec{from, to}
	for _, wall := range walls {
		for k := range 2 * corners {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
			points = append(points, wall[k/corners].Add(geom.Vec{X: cos, Y: sin}.Scale(1.01*disc/math.Cos(math.Pi/corners))))
		}
	}
	distance, done := make([]float64, len(points)), make([]bool, len(points))
	for i := range distance[1:] {
		distance[i+1] = math.Inf(1)
	}
	for {
		next := 1
		for i := range points {
			if !done[i] && distance[i] < distance[next] {
				next = i
			}
		}
		if done[next] = true; next == 1 {
			return distance[1]
		}
		for i, p := range points {
			if through := distance[next] + p.Sub(points[next]).Norm(); through < distance[i] && c.Sees(points[next], p, disc) {
				distance[i] = through
			}
		}
	}
}

// A route must be no shorter than the disc's shortest, and about as short as that of a somewhat larger one.
func TestRoutesMatchAVisibilityGraph(t *testing.T) {
	from, to := geom.Vec{X: -12, Y: -1}, geom.Vec{X: 12, Y: 1}
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		point := func(x, y float64) geom.Vec {
			return geom.Vec{X: x * (2*random.Float64() - 1), Y: y * (2*random.Float64() - 1)}
		}
		var walls [][2]geom.Vec
		for range 14 {
			middle, half := point(8, 9), point(3, 6)
			walls = append(walls, [2]geom.Vec{middle.Sub(half), middle.Add(half)})
		}
		c, got, _ := route(t, walls, 40, from, to)
		if least, most := shortest(c, walls, 0.9*radius, from, to), shortest(c, walls, 1.3*radius, from, to); got < 0.99*least || got > 1.15*most {
			t.Errorf("seed %d: the route is %g long, want %g to %g", seed, got, least, most)
		}
	}
}

func TestACorridorBetweenThinWallsIsFoundWhereverItLies(t *testing.T) {
	for y := 0.0; y < 2; y += 0.013 {
		walls := [][2]geom.Vec{{{X: -15, Y: y}, {X: 15, Y: y}}, {{X: -15, Y: y + 0.8}, {X: 15, Y: y + 0.8}}}
		if _, got, _ := route(t, walls, 40, geom.Vec{X: -10, Y: y + 0.4}, geom.Vec{X: 10, Y: y + 0.4}); got > 20.5 {
			t.Errorf("at y = %g the route is %g long", y, got)
		}
	}
}

func TestCellsGrowWithTheLogarithmOfTheSize(t *testing.T) {
	cellsFor := func(side float64) int {
		fence := [][2]geom.Vec{{{X: 0.3, Y: -side}, {X: 0.3, Y: side / 3}}}
		_, length, cells := route(t, fence, side, geom.Vec{X: -2}, geom.Vec{X: 2})
		if length > 0.7*side+5 {
			t.Errorf("in a yard of %g m the route is %g m long", side, length)
		}
		return cells
	}
	if small, large := cellsFor(100), cellsFor(1e5); large > 4*small {
		t.Errorf("%d cells in a small yard, and %d in a large one", small, large)
	}
}

func TestANarrowDoorIsFoundAtAnyAngle(t *testing.T) {
	const trials = 200
	random, found := rand.New(rand.NewPCG(7, 7)), 0
	for range trials {
		at := geom.PlanarPose(random.Float64(), random.Float64(), 2*math.Pi*random.Float64())
		point := func(x, y float64) geom.Vec { return at.Apply(geom.Vec{X: x, Y: y}) }
		half := radius * (1.02 + 0.2*random.Float64())
		if _, length, _ := route(t, [][2]geom.Vec{{point(0, half), point(0, 30)}, {point(0, -half), point(0, -30)}}, 20, point(-3, 2), point(3, 1)); length < 10 {
			found++
		}
	}
	if found < trials*98/100 {
		t.Errorf("%d of %d doors were found", found, trials)
	}
}

func TestTheTreeFindsWhatAScanOfAllLeavesDoes(t *testing.T) {
	for _, name := range []string{"parallel-parking", "quadcopter-window"} {
		s, err := scenario.Example(name)
		if err != nil {
			t.Fatal(err)
		}
		w, err := world.New(s)
		if err != nil {
			t.Fatal(err)
		}
		var c collision.Checker
		var r Roadmap
		c.Reset(w, 0)
		r.Reset(&c, Settings{Radius: radius, Finest: 2 * radius, Coarsest: 6 * radius, Extent: index.Box{Lo: w.Min, Hi: w.Max}})
		var leaves []int32
		for id := int32(0); int(id) < len(r.cells); id++ {
			if r.classify(id) == free {
				leaves = append(leaves, id)
			}
		}
		for _, id := range leaves {
			own := r.cells[id].box
			want := slices.DeleteFunc(slices.Clone(leaves), func(other int32) bool { return !shareAFace(own, r.cells[other].box, w.Dim) })
			if got := slices.Sorted(slices.Values(r.touching(id))); !slices.Equal(got, want) || r.leafAt(own.Lo.Add(own.Hi).Scale(0.5)) != id {
				t.Fatalf("%s: leaf %d touches %v, want %v", name, id, got, want)
			}
		}
		if len(leaves) < 30 {
			t.Errorf("%s has only %d leaves", name, len(leaves))
		}
	}
}

func shareAFace(a, b index.Box, dim int) bool {
	flush := 0
	for _, axis := range axes[:dim] {
		if axis.Dot(a.Lo) == axis.Dot(b.Hi) || axis.Dot(a.Hi) == axis.Dot(b.Lo) {
			flush++
		}
	}
	return flush == 1 && a.Meets(&b)
}
