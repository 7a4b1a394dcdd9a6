package scenegen

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/scenario"
)

// MazeFor returns a maze of n × n cells with corridors 1 m wide, to be crossed from corner to corner
// by a "diffdrive" or a small "car".
func MazeFor(kind string, n int, seed uint64) *scenario.Scenario {
	return Layout{"maze", func(s *site) {
		limits := scenario.Limits{Speed: scenario.Range{Min: -0.5, Max: 1}, Accel: plusMinus(1)}
		if kind == "car" {
			limits.Steer, limits.SteerRate = plusMinus(0.6), plusMinus(2)
			s.adopt(scenario.Car(0.32, slab(0.1, 0.42, 0.3), limits), 0.52)
		} else {
			limits.YawRate, limits.YawAccel = plusMinus(1.5), plusMinus(2)
			s.adopt(scenario.DiffDrive(slab(0.3, 0.3, 0.45), limits), 0.6)
		}
		s.maze(n, 1)
	}}.Scene(seed, Placement{})
}

func (s *site) randomMaze() {
	s.choose("car", "diffdrive", "omni")
	// A car turns a corner with its inner side at the inner wall's end, and its front corner at the outer wall.
	width := 2 * s.reach
	if s.radius > 0 {
		width = 2 * max(s.radius, math.Hypot(s.radius+s.width/2, s.reach)-s.radius)
	}
	s.maze(int(s.ratio(2, 17)), width*s.between(1.05, 1.6))
}

// GridMaze returns a map of 128 × 128 cells of 1 m, whose corridors and walls are one cell wide, as in Sturtevant's
// maze128 benchmarks. A car that can turn round in them goes between random places in opposite quarters.
func GridMaze(seed uint64) *scenario.Scenario {
	const side, rooms = 128, 64
	r := newRandom(seed)
	grid := &scenario.Grid{Width: side, Height: side, Resolution: 1, Blocked: slices.Repeat([]bool{true}, side*side)}
	for room, open := range r.dig(rooms) {
		cell := (2*(room/rooms)+1)*side + 2*(room%rooms) + 1
		grid.Blocked[cell] = false
		for way, step := range [2]int{1, side} {
			if open[way] {
				grid.Blocked[cell+step] = false
			}
		}
	}
	place := func(first int) scenario.State {
		along := func() float64 { return float64(2*(first+r.IntN(rooms/2))) + 1.5 }
		return scenario.State{"x": along(), "y": along(), "yaw": float64(r.IntN(4)-1) * math.Pi / 2}
	}
	length := r.between(0.4, 0.55)
	limits := scenario.Limits{Speed: scenario.Range{Min: -0.5, Max: 1}, Accel: plusMinus(1), Steer: plusMinus(r.between(0.6, 0.75)), SteerRate: plusMinus(r.between(1, 2))}
	return &scenario.Scenario{
		Name: fmt.Sprintf("Random grid maze %d", seed), Vehicle: scenario.Car(0.6*length, slab(0.2*length, 0.8*length, 0.6*length), limits),
		Start: place(0), Goal: place(rooms / 2), Margin: new(r.between(0.01, 0.05)), Map: &scenario.Map{Grid: grid},
	}
}

// dig returns whether each of n × n cells is open to the east and to the north. It is a random depth-first
// search, so just one way joins any two cells.
func (r random) dig(n int) [][2]bool {
	open, seen := make([][2]bool, n*n), make([]bool, n*n)
	seen[0] = true
	for trail := []int{0}; len(trail) > 0; {
		at := trail[len(trail)-1]
		var fresh []int
		for i, next := range [4]int{at + 1, at - 1, at + n, at - n} {
			if next >= 0 && next < n*n && !seen[next] && (i >= 2 || next/n == at/n) {
				fresh = append(fresh, next)
			}
		}
		if len(fresh) == 0 {
			trail = trail[:len(trail)-1]
			continue
		}
		next, side := fresh[r.IntN(len(fresh))], 1
		if next/n == at/n {
			side = 0
		}
		open[min(at, next)][side], seen[next], trail = true, true, append(trail, next)
	}
	return open
}

// maze has n × n cells, with thin walls.
func (s *site) maze(n int, width float64) {
	open, thickness := s.dig(n), width/10
	pitch := width + thickness
	s.enclose(0, 0, float64(n)*pitch-thickness, float64(n)*pitch-thickness)
	for line := range n - 1 {
		at := float64(line+1) * pitch
		forRuns(n, func(k int) bool { return !open[k*n+line][0] }, func(from, to float64) { s.box(at-thickness, from*pitch-thickness, at, to*pitch) })
		forRuns(n, func(k int) bool { return !open[line*n+k][1] }, func(from, to float64) { s.box(from*pitch-thickness, at-thickness, to*pitch, at) })
	}
	// Each end lies along a corridor that leaves its corner. It faces out at the start, and in at the goal.
	first, last, startYaw, goalYaw := width/2, float64(n-1)*pitch+width/2, 0.0, 0.0
	if !open[0][0] {
		startYaw = math.Pi / 2
	}
	if !open[n*n-2][0] {
		goalYaw = math.Pi / 2
	}
	short := heading(goalYaw).Scale(min(s.reach, width/2))
	s.Start, s.Goal = s.state(first, first, startYaw), s.state(last-short.X, last-short.Y, goalYaw)
}

// forRuns calls do for each longest range in [0, n) over which holds is true.
func forRuns(n int, holds func(int) bool, do func(from, to float64)) {
	for from := 0; from < n; from++ {
		to := from
		for to < n && holds(to) {
			to++
		}
		if to > from {
			do(float64(from), float64(to))
		}
		from = to
	}
}
