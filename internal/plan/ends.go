package plan

import (
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/failure"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// ends is how much room the start and the goal have.
type ends struct {
	// collision, if not empty, says which end overlaps what.
	collision string
	blocked   failure.Reason // of the first of them
	contacts  []verify.Encounter
	// tight, if not empty, says which end is inside the margin of what.
	tight       string
	goalIsTight bool
	// crowded is ocp.Task's Crowded.
	crowded      map[int]float64
	searchMargin float64
}

// An overlap smaller than this, in metres, is rounding.
const touching = 1e-9

// inspectEnds measures the start and the goal. If the goal is a region whose centre is short of
// room, what counts is the place in it that has most.
func (p *Planner) inspectEnds(scene *world.World) ends {
	w := p.workers[0]
	at := func(name string, x []float64, e ends) ends {
		w.evaluatorFor(scene).Poses(x, w.poses)
		e.inspect(scene, name, w.poses, name == "start")
		return e
	}
	goal, name, isRegion := scene.Goal.State, "goal", scene.Goal.Tolerance != scenario.Tolerance{}
	if centre := at(name, goal, ends{}); centre.crowded != nil && (isRegion || len(scene.Bodies) > 1) {
		goal = p.searches.RoomiestGoal(scene)
	}
	if isRegion {
		name = "goal, even at its best within the tolerance,"
	}
	start := at("start", scene.Start, ends{searchMargin: scene.Margin})
	both := at(name, goal, start)
	if start.collision != "" {
		both.blocked = failure.StartBlocked
	} else if both.collision != "" {
		both.blocked = failure.GoalBlocked
	}
	both.goalIsTight = both.tight != start.tight
	if both.collision != start.collision && scene.Goal.AssumesYaw {
		both.collision += " (it has no yaw, so 0 was assumed: give one, or yaw: any)"
	}
	return both
}

// forSearch returns the world in which no obstacle's own margin is more than the ends leave it, or less than
// the solver asks for. The search has one margin for all, and would otherwise lower that for one obstacle's sake.
func (e *ends) forSearch(w *world.World) *world.World {
	return w.Among(w.WithExtras(func(part int, extra float64) float64 {
		extra = max(extra, min(verify.Tolerance-e.searchMargin, 0))
		if clearance, crowded := e.crowded[part]; crowded {
			extra = min(extra, max(clearance, 0)-e.searchMargin)
		}
		return extra
	}))
}

// inspect looks at one end. Moving obstacles count only at the start, whose time is known.
func (e *ends) inspect(w *world.World, name string, poses []geom.Pose, withMoving bool) {
	least, tight := verify.Encounter{Clearance: math.Inf(1)}, verify.Encounter{Clearance: math.Inf(1)}
	var inwards geom.Vec // into the obstacle, at its point
	room := geom.Vec{X: 1, Y: 1, Z: 1}.Scale(askedMargin(w))
	for b, body := range w.Bodies {
		for k, shape := range body.Parts {
			lo, hi := geom.Bounds(shape, poses[b])
			near := w.Obstacles.Near(body.Heights[k], lo.Sub(room), hi.Add(room), nil)
			if withMoving {
				near = append(near, w.Obstacles.Moving...)
			}
			for _, i := range near {
				part := &w.Obstacles.All[i]
				if !body.Heights[k].Meets(part.Height) {
					continue
				}
				asked := max(w.MarginOf(part), verify.Tolerance)
				apart := part.Separation(shape, poses[b], 0, asked)
				if apart.Distance < min(w.MarginOf(part), tight.Clearance) {
					tight = verify.Encounter{Name: part.Name, Clearance: max(apart.Distance, 0)}
				}
				if apart.Distance < least.Clearance {
					least = verify.Encounter{Name: part.Name, Clearance: apart.Distance, Point: apart.OnB}
					inwards = apart.Normal.Scale(-1)
				}
				if apart.Distance < asked {
					e.crowd(int(i), apart.Distance)
				}
			}
		}
	}
	switch {
	case least.Clearance < -touching:
		e.collision = joined(e.collision, describeOverlap(w, name, poses[0].T, least, inwards))
		e.contacts = append(e.contacts, least)
	case tight.Name != "":
		e.tight = joined(e.tight, fmt.Sprintf("the %s is only %s from %s", name, metres(tight.Clearance), tight.Name))
		e.searchMargin = min(e.searchMargin, tight.Clearance)
	}
}

// describeOverlap tells an end that is off the map, as a rule for being in another frame, from one that is in a wall.
func describeOverlap(w *world.World, name string, at geom.Vec, deepest verify.Encounter, inwards geom.Vec) string {
	const advice, justInside = "unknown space, which is blocked unless the map has unknown: free", 1e-5
	outside, unknown := w.Unmapped(at)
	switch {
	case outside:
		return fmt.Sprintf("the %s lies outside the map", name)
	case unknown:
		return fmt.Sprintf("the %s lies in %s", name, advice)
	}
	overlap := fmt.Sprintf("the %s overlaps %s by %s", name, deepest.Name, metres(-deepest.Clearance))
	if deepest.Name != world.MapName {
		return overlap
	}
	if outside, unknown = w.Unmapped(deepest.Point.Add(inwards.Scale(justInside))); outside {
		return overlap + ": it reaches outside the map"
	} else if unknown {
		return overlap + ": it reaches into " + advice
	}
	return overlap
}

func (e *ends) crowd(part int, clearance float64) {
	if e.crowded == nil {
		e.crowded = map[int]float64{}
	}
	if known, ok := e.crowded[part]; !ok || clearance < known {
		e.crowded[part] = clearance
	}
}
