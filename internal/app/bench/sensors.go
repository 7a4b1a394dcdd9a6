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
	t := newTable(fmt.Sprintf("A new process that reads the cloud and plans, the least of %d runs", repeats), "scene", "ms", "ratio", "CPU ms", "ratio", "peak MB", "ratio")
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

// changingGrids drives across the hall once for each kind of change.
func (r *Run) changingGrids(ctx context.Context) (*table, error) {
	const changed, side = hallCells * hallCells / 100, hallCells / 10
	random := rand.New(rand.NewPCG(2, 2))
	kinds := []struct {
		name string
		cell func(i, corner int) int
	}{
		{"none", nil},
		{"a square that moves about", func(i, corner int) int { return corner + i/side*hallCells + i%side }},
		{"cells all over the map", func(int, int) int { return random.IntN(hallCells * hallCells) }},
	}
	loops, times, searches, base := make([]*loop, len(kinds)), make([]sample, len(kinds)), make([]int, len(kinds)), hall()
	for i := range loops {
		if loops[i] = newLoop(); loops[i].start(ctx, base) != nil || loops[i].last.Status != obca.OK {
			return nil, cmp.Or(ctx.Err(), errors.New("there is no plan across the hall"))
		}
	}
	err := r.each(ctx, max(100/r.Every, 2)*len(kinds), func(i int) error {
		i %= len(kinds)
		l, g := loops[i], *base.Map.Grid
		g.Blocked, l.scene.Map.Grid = slices.Clone(g.Blocked), &g
		for flipped := 0; kinds[i].cell != nil && flipped < changed; {
			corner := random.IntN(hallCells-side)*hallCells + random.IntN(hallCells-side)
			for k := 0; k < changed && flipped < changed; k++ {
				if cell := kinds[i].cell(k, corner); g.Blocked[cell] == base.Map.Grid.Blocked[cell] && (g.Blocked[cell] || !onTheWay(l.last, cell)) {
					g.Blocked[cell], flipped = !g.Blocked[cell], flipped+1
				}
			}
		}
		err := l.step(ctx, controlPeriod)
		if times[i].add(l.last.Stats.TotalMS); err == nil && !l.last.Stats.WarmStarted {
			searches[i]++
		}
		return err
	})
	t := newTable("Replans on a grid of 400 × 400 in which 1% of the cells differ from the first map, in ms", "change", "replans", "with a search", "p50", "p90", "ratio of p50")
	for i, kind := range kinds {
		t.add("%s\t%d\t%d\t%.2f\t%.2f\t%.2f×", kind.name, len(times[i]), searches[i], times[i].median(), times[i].percentile(90), times[i].median()/times[0].median())
	}
	return t, err
}

// onTheWay keeps new obstacles off the trajectory, so that it is a replan that is timed, not a detour.
func onTheWay(r *obca.Result, cell int) bool {
	const room = 0.8 // m
	x, y := float64(cell%hallCells)*hallResolution, float64(cell/hallCells)*hallResolution
	return slices.ContainsFunc(r.States, func(s []float64) bool { return (s[0]-x)*(s[0]-x)+(s[1]-y)*(s[1]-y) < room*room })
}
