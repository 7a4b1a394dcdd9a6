package ocp

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/avoid"
)

// clearance is the Term that keeps the margin from the obstacles.
type clearance struct {
	obstacles
	place   int // among the program's terms
	penalty avoid.Penalty
}

// from returns the term for the intervals from first on.
func (c *clearance) from(first int) Term {
	c.first = first
	return c
}

// Load implements Term.
func (c *clearance) Load(b *Builder) Reviser {
	p := b.program
	c.place, c.penalty = p.term, overlapPenalty(&p.task, p.RowScale)
	return c.watch(p, c, c.first)
}

// overlapPenalty prices a miss of the margin, for a vehicle of a size.
func overlapPenalty(task *Task, size float64) avoid.Penalty {
	const overshootShare = 0.02
	linear := slackPrice / size
	switch {
	case task.Intrusive:
		// A linear price alone cannot tell a little overlap on both sides from twice as much on one.
		return avoid.Penalty{Linear: linear / 100, Quadratic: 10 * slackPrice / (size * size)}
	case task.Overshoot > 0:
		// The linear price holds the margin wherever that can be. Alone it would go deeper to be
		// inside for fewer intervals, so the square takes over from a small share of the margin.
		return avoid.Penalty{Linear: linear, Quadratic: linear / (overshootShare * task.Margin)}
	}
	return avoid.Penalty{Linear: linear}
}

// marginFrom is the clearance to keep from an obstacle with an extra.
func (task *Task) marginFrom(extra float64) float64 {
	const least = 1e-3 // as the task's is
	if extra != 0 {
		return max(task.World.Margin+extra, least)
	}
	return task.Margin
}

func (c *clearance) widest() float64 { return c.task.Margin }

func (c *clearance) ask(pair *avoid.Pair, k int, extra float64) bool {
	pair.Margin, pair.Penalty = c.task.marginFrom(extra)+c.spans[k].extra, c.penalty
	return true
}

func (c *clearance) settle(pair *avoid.Pair, part int, gap float64) avoid.Formulation {
	if atEnd, crowded := c.task.Crowded[part]; crowded {
		pair.Margin = min(pair.Margin, max(atEnd, gap))
	}
	return c.task.Formulation
}

// Plane is a separating plane's unit normal and the point where it touches the obstacle, in the obstacle's frame.
type Plane struct {
	Interval, Part int
	Normal, Point  geom.Vec
}

// Planes lists the current planes between the bodies and the obstacles.
func (p *Program) Planes() (planes []Plane) {
	for k := range p.spans {
		p.eachBlock(k, func(b *block) {
			if b.term == p.clearance.place {
				normal := b.separator.Direction(b.Locals)
				planes = append(planes, Plane{k, b.id, normal, b.obstacle.Support(normal)})
			}
		})
	}
	return planes
}

// Slack is the most by which a pair is allowed to miss its margin in interval k.
func (p *Program) Slack(k int) (worst float64) {
	p.eachBlock(k, func(b *block) {
		if b.term == p.clearance.place {
			worst = max(worst, b.separator.Slack(b.Locals))
		}
	})
	return worst
}
