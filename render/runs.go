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
	"github.com/obca/obca/internal/world"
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
	if len(s.Fleet) > 0 {
		return world.ErrFleet
	}
	a := f.actors[0]
	if err := a.follow(plan.Trajectory, nil); err != nil {
		return err
	}
	poses, err := a.posesOfRuns(runs)
	if err != nil {
		return err
	}
	p := f.draw()
	for _, v := range p.views {
		p.Clipped(v.Area, func() { a.drawRuns(p.Picture, v, poses) })
	}
	return p.Write(w, format)
}

// posesOfRuns is indexed by run, time and body.
func (a *actor) posesOfRuns(runs []obca.Trajectory) (poses [][][]geom.Pose, err error) {
	e := a.w.System.Evaluator()
	for i, run := range runs {
		var along [][]geom.Pose
		for _, x := range a.w.ToLocal(traj.Trajectory{X: run.States}).X {
			if len(x) != len(a.w.Start) {
				return nil, fmt.Errorf("run %d has a row of %d states, not %d", i+1, len(x), len(a.w.Start))
			}
			along = append(along, posesOf(a.w, e, x))
		}
		if along != nil {
			poses = append(poses, along)
		}
	}
	return poses, nil
}

func (a *actor) drawRuns(p *canvas.Picture, v *view, runs [][][]geom.Pose) {
	path, end := line(canvas.Fade(chart.Ink, 0.45), 0.6), line(canvas.Fade(purple, 0.6), 0.7)
	for _, run := range runs {
		for b := range a.bodies {
			points := make([]canvas.Point, len(run))
			for i, poses := range run {
				points[i] = v.point(poses[b].T)
			}
			p.Line(path, points...)
		}
		a.drawVehicle(p, v, run[len(run)-1], end)
	}
	keys := []chart.Key{{Name: "a true run", Style: line(chart.Ink, 0.8)}, {Name: "where it ended", Style: line(purple, 1)}}
	chart.DrawLegend(p, canvas.Point{X: v.Area.Min.X + 10, Y: v.Area.Max.Y - 12}, canvas.Left, keys)
}
