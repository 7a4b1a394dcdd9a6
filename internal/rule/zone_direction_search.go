package rule

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world/zone"
)

const (
	// strayInSearch is the metres of a chord that may break a zone's rule, since a chord is not quite its arc.
	strayInSearch = 1e-3
	// The roadmap's corners are only roughly where the vehicle will turn. So a way of it may go against a direction by
	// this share of its length, at a price of slantPrice metres for each. Beyond that the price is one of last resort.
	slantShare, slantPrice, wrongWayPrice = 0.25, 8, 1000
)

// wayGuide is the one-way zones as a search sees them.
type wayGuide struct {
	oneWay
	*zone.Finder
	ends       []geom.Vec
	hindrances *search.Hindrances
}

func (r oneWay) Guide(p *search.Problem) {
	if r.own > 0 {
		return
	}
	showZones(p)
	g := &wayGuide{r, p.Finder(), endsOf(r.w), p.Hindrances()}
	p.Prices.Rules, p.Bars = append(p.Prices.Rules, g.price), g.bars
	if slices.Max(r.tally) > 0 {
		p.Prices.Allowance = g.spend
	}
}

// against visits, for each stretch of a segment in a one-way zone, its length, how far it goes against the way, and its middle.
func (g *wayGuide) against(v *path.Vehicle, from, to geom.Vec, visit func(z int, length, against float64, middle geom.Vec)) {
	const mostSamples = 32
	way := to.Sub(from)
	for _, c := range g.Cross(from, to, 0) {
		direction := g.Zones[c.Zone].Way
		if direction == nil {
			continue
		}
		inside, samples, against := way.Scale(c.To-c.From), 1.0, 0.0
		if direction.Bends() {
			samples = math.Ceil(min(inside.Norm()/v.Stride, mostSamples))
		}
		for i := 0.5; i < samples; i++ {
			against += max(direction.Against(inside, from.Add(way.Scale(c.From)).Add(inside.Scale(i/samples)), 0), 0) / samples
		}
		if against > 0 {
			visit(c.Zone, inside.Norm(), against, from.Add(way.Scale((c.From+c.To)/2)))
		}
	}
}

// price is a path.Rule.
func (g *wayGuide) price(v *path.Vehicle, from motion.Pose, m motion.Move) (seconds, toll float64) {
	chords(v, from, m, &g.Box, func(from, to geom.Vec) bool {
		g.against(v, from, to, func(z int, length, against float64, middle geom.Vec) {
			switch {
			case v.Rough && g.mayBacktrack(v, z, against, middle):
			case v.Rough && g.passesBack(z, against):
				toll += wrongWayPrice * (against + v.Size) / v.Fastest
			case v.Rough:
				toll += (slantPrice*against + wrongWayPrice*max(against-slantShare*length, 0)) / v.Fastest
			case against > strayInSearch && (m.Gear() != motion.Reverse || g.tally[z] == 0):
				seconds = math.Inf(1)
				g.hindrances.Note(g.Zones[z].Name)
			}
		})
		return seconds == 0
	})
	return seconds, toll
}

// passesBack reports whether a stretch goes back through most of a zone. A thin gate is passed so at any slant.
func (g *wayGuide) passesBack(z int, against float64) bool { return against >= g.Zones[z].Length/2 }

// mayBacktrack reports whether a stretch of the roadmap is near enough to an end of the route to be reversed along.
func (g *wayGuide) mayBacktrack(v *path.Vehicle, z int, against float64, middle geom.Vec) bool {
	left := g.w.BacktrackLeft(z)
	return g.tally[z] > 0 && against <= left && slices.ContainsFunc(g.ends, func(end geom.Vec) bool { return end.Sub(middle).Norm()+against/2 < left+v.Size })
}

// spend is a path.Allowance.
func (g *wayGuide) spend(v *path.Vehicle, from motion.Pose, m motion.Move, spent *path.Shares) {
	if m.Gear() != motion.Reverse {
		return
	}
	chords(v, from, m, &g.Box, func(from, to geom.Vec) bool {
		g.against(v, from, to, func(z int, _, against float64, _ geom.Vec) {
			if g.tally[z] > 0 {
				spent[g.tally[z]-1] += float32(against / g.w.BacktrackLeft(z))
			}
		})
		return true
	})
}

// bars names the zones that a route of the roadmap passes the wrong way. It does so only if there is no other.
func (g *wayGuide) bars(v *path.Vehicle, corners []geom.Vec) error {
	const mostNamed = 3
	var names []string
	for i, to := range corners[1:] {
		g.against(v, corners[i], to, func(z int, length, against float64, middle geom.Vec) {
			if name := g.Zones[z].Name; (against > 2*slantShare*length || g.passesBack(z, against)) && !g.mayBacktrack(v, z, against, middle) && !slices.Contains(names, name) {
				names = append(names, name)
			}
		})
	}
	if len(names) == 0 {
		return nil
	}
	return fmt.Errorf("every route that it knows goes against a one-way zone, and the best against %s", strings.Join(names[:min(len(names), mostNamed)], " and "))
}
