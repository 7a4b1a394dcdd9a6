package bench

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// Sensors compares a plan through a cloud with the paper's quadcopter plan, and replans on a grid that
// changes with those on one that does not. s has the cloud; if it is nil, a building is generated.
func (r *Run) Sensors(ctx context.Context, program string, s *scenario.Scenario) error {
	if s == nil {
		s = building()
	}
	clouds, err := r.clouds(ctx, program, s)
	if err != nil {
		return err
	}
	grids, err := r.changingGrids(ctx)
	if err != nil {
		return err
	}
	return r.print(clouds, grids)
}

func (r *Run) clouds(ctx context.Context, program string, s *scenario.Scenario) (*table, error) {
	folder, err := os.MkdirTemp("", "obca-bench")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	names := []string{"the paper's quadcopter", s.Name, "10 times the points, denser", "10 times the points, on more floors"}
	random := rand.New(rand.NewPCG(1, 1))
	denser, higher := func(int) geom.Vec {
		return geom.Vec{X: random.Float64() - 0.5, Y: random.Float64() - 0.5, Z: random.Float64() - 0.5}.Scale(0.02)
	}, func(floor int) geom.Vec { return geom.Vec{Z: 4 * float64(floor)} }
	scenes := []*scenario.Scenario{example("quadcopter-window")}
	for i, shift := range []func(int) geom.Vec{nil, denser, higher} {
		named, err := withCloudInFile(s, filepath.Join(folder, fmt.Sprint(i, ".pcd")), shift)
		if err != nil {
			return nil, err
		}
		scenes = append(scenes, named)
	}
	repeats := max(7/r.Every, 1)
	runs := make([][3]sample, len(scenes))
	err = r.each(ctx, repeats*len(scenes), func(i int) error {
		i %= len(scenes)
		c, err := planCold(ctx, program, scenes[i])
		if err == nil && c.Status != obca.OK {
			return fmt.Errorf("%s is %s: %s", names[i], c.Status, c.Message)
		}
		for k, v := range [3]float64{c.beyondMS + c.Stats.TotalMS, c.cpuMS, c.peakMB} {
			runs[i][k].add(v)
		}
		return err
	})
	t := newTable(fmt.Sprintf("A new process that reads the cloud and plans, the least of %d runs", repeats), "scene", "ms", "ratio", "CPU ms", "ratio", "peak MB, at most", "ratio")
	for i, name := range names {
		cells := []any{name}
		for k := range runs[i] {
			least := runs[i][k].percentile(0)
			cells = append(cells, least, least/runs[min(max(i-1, 0), 1)][k].percentile(0))
		}
		t.add("%s\t%.0f\t%.1f×\t%.0f\t%.1f×\t%.0f\t%.1f×", cells...)
	}
	return t, err
}

// withCloudInFile returns the scenario with its first cloud in a PCD file. With a shift, that has
// nine moved copies of each point too. They are never in memory, which would count towards a child's peak.
func withCloudInFile(s *scenario.Scenario, path string, shift func(copy int) geom.Vec) (*scenario.Scenario, error) {
	place := slices.IndexFunc(s.Obstacles, func(o scenario.Obstacle) bool { _, ok := o.Shape.(scenario.Cloud); return ok })
	if place < 0 {
		return nil, errors.New("the scenario has no cloud")
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	cloud, copies, w := s.Obstacles[place].Shape.(scenario.Cloud), 1, bufio.NewWriter(file)
	if shift != nil {
		copies = 10
	}
	fmt.Fprintf(w, "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS %d\nDATA binary\n", copies*len(cloud.Points))
	for i := range copies {
		for _, p := range cloud.Points {
			if i > 0 {
				p = p.Add(shift(i))
			}
			for _, v := range [3]float64{p.X, p.Y, p.Z} {
				_, _ = w.Write(binary.LittleEndian.AppendUint32(w.AvailableBuffer(), math.Float32bits(float32(v)))) // Flush reports it
			}
		}
	}
	named := *s
	named.Obstacles = slices.Clone(s.Obstacles)
	named.Obstacles[place].Shape = scenario.Cloud{File: path, Radius: cloud.Radius, Z: cloud.Z}
	return &named, cmp.Or(w.Flush(), file.Close())
}

// gridChange picks the ith cell to flip, given a random corner.
type gridChange struct {
	name string
	cell func(i, corner int, random *rand.Rand) int
}

const changedCells, changedSide = hallCells * hallCells / 100, hallCells / 10

// apply gives the loop the base grid, with 1% of its cells flipped.
func (c gridChange) apply(l *loop, base *scenario.Grid) {
	g := *base
	g.Blocked, l.scene.Map.Grid = slices.Clone(g.Blocked), &g
	for flipped := 0; flipped < changedCells; {
		corner := l.random.IntN(hallCells-changedSide)*hallCells + l.random.IntN(hallCells-changedSide)
		for i := 0; i < changedCells && flipped < changedCells; i++ {
			if cell := c.cell(i, corner, l.random); g.Blocked[cell] == base.Blocked[cell] && (g.Blocked[cell] || !onTheWay(l.last, cell)) {
				g.Blocked[cell], flipped = !g.Blocked[cell], flipped+1
			}
		}
	}
}

// changingGrids drives three robots across the hall side by side: on the plain map, on one that was
// changed before the first plan, and on one that is changed anew for each replan.
func (r *Run) changingGrids(ctx context.Context) (*table, error) {
	t := newTable("Replans on a grid of 400 × 400 with 1% of its cells flipped: the median, in ms",
		"cells", "plain map", "flipped once", "flipped anew each time", "ratio to once", "to plain", "searches")
	for _, change := range []gridChange{
		{"in a square", func(i, corner int, _ *rand.Rand) int { return corner + i/changedSide*hallCells + i%changedSide }},
		{"all over the map", func(_, _ int, random *rand.Rand) int { return random.IntN(hallCells * hallCells) }},
	} {
		const plain, once, anew = 0, 1, 2
		base, loops, times, searches := hall(), [3]*loop{newLoop(), newLoop(), newLoop()}, [3]sample{}, 0
		for _, l := range loops {
			if err := l.start(ctx, base); err != nil {
				return nil, err
			}
		}
		change.apply(loops[once], base.Map.Grid)
		if err := loops[once].start(ctx, loops[once].scene); err != nil {
			return nil, err
		}
		err := r.each(ctx, max(100/r.Every, 2)*len(loops), func(i int) error {
			l := loops[i%len(loops)]
			if l == loops[anew] {
				change.apply(l, base.Map.Grid)
			}
			if err := l.step(ctx, controlPeriod); err != nil {
				return err
			}
			if times[i%len(loops)].add(l.last.Stats.TotalMS); !l.last.Stats.WarmStarted {
				searches++
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		a, b, c := times[plain].median(), times[once].median(), times[anew].median()
		t.add("%s\t%.2f\t%.2f\t%.2f\t%.1f×\t%.1f×\t%d", change.name, a, b, c, c/b, c/a, searches)
	}
	return t, nil
}

// onTheWay keeps new obstacles off the trajectory, so that it is a replan that is timed, not a detour.
func onTheWay(r *obca.Result, cell int) bool {
	const room = 0.8 // m
	x, y := float64(cell%hallCells)*hallResolution, float64(cell/hallCells)*hallResolution
	for k := 1; k < len(r.States); k++ {
		a, b := r.States[k-1], r.States[k]
		offset, along := geom.Vec{X: x - a[0], Y: y - a[1]}, geom.Vec{X: b[0] - a[0], Y: b[1] - a[1]}
		if share := min(max(offset.Dot(along)/(along.Dot(along)+1e-12), 0), 1); offset.Sub(along.Scale(share)).Norm() < room {
			return true
		}
	}
	return false
}
