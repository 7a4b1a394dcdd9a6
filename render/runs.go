package render

import (
	"errors"
	"fmt"
	"io"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/scenario"
)

// Runs draws, as svg or png, where a vehicle truly went in several runs, over its plan. Only the runs' states are used.
func Runs(w io.Writer, format string, s *scenario.Scenario, plan *obca.Result, runs []obca.Trajectory) error {
	if plan == nil {
		return errors.New("there is no plan to draw")
	}
	if format != "svg" && format != "png" {
		return fmt.Errorf("unknown picture format %q: use svg or png", format)
	}
	f, err := newFigure(s, &obca.Report{Status: plan.Status, Message: plan.Message, MinClearance: plan.MinClearance})
	if err != nil {
		return err
	}
	if f.motion, err = follow(f.w, plan.Trajectory, nil); err != nil {
		return err
	}
	poses, err := f.posesOfRuns(runs)
	if err != nil {
		return err
	}
	p := f.draw()
	for _, v := range p.views {
		p.Clipped(v.Area, func() { f.drawRuns(p.Picture, v, poses) })
	}
	return p.Write(w, format)
}

// posesOfRuns is indexed by run, time and body.
func (f *figure) posesOfRuns(runs []obca.Trajectory) (poses [][][]geom.Pose, err error) {
	e := f.w.System.Evaluator()
	for i, run := range runs {
		var along [][]geom.Pose
		for _, x := range f.w.ToLocal(traj.Trajectory{X: run.States}).X {
			if len(x) != len(f.w.Start) {
				return nil, fmt.Errorf("run %d has a row of %d states, not %d", i+1, len(x), len(f.w.Start))
			}
			along = append(along, posesOf(f.w, e, x))
		}
		if along != nil {
			poses = append(poses, along)
		}
	}
	return poses, nil
}

func (f *figure) drawRuns(p *canvas.Picture, v *view, runs [][][]geom.Pose) {
	path, end := line(canvas.Fade(chart.Ink, 0.45), 0.6), line(canvas.Fade(purple, 0.6), 0.7)
	for _, run := range runs {
		for b := range f.bodies {
			points := make([]canvas.Point, len(run))
			for i, poses := range run {
				points[i] = v.point(poses[b].T)
			}
			p.Line(path, points...)
		}
		f.drawVehicle(p, v, run[len(run)-1], end)
	}
	keys := []chart.Key{{Name: "a true run", Style: line(chart.Ink, 0.8)}, {Name: "where it ended", Style: line(purple, 1)}}
	chart.DrawLegend(p, canvas.Point{X: v.Area.Min.X + 10, Y: v.Area.Max.Y - 12}, canvas.Left, keys)
}
