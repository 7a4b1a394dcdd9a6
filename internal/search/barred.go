package search

import (
	"fmt"
	"slices"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/search/roadmap"
	"github.com/obca/obca/internal/world/zone"
)

// Refuse makes a search fail at once, unless the error is nil.
func (p *Problem) Refuse(err error) {
	if p.refusal == nil {
		p.refusal = err
	}
}

// Finder returns the one for the world's zones that the problem's rules share.
func (p *Problem) Finder() *zone.Finder {
	if p.finder == nil {
		p.finder = &zone.Finder{Set: p.World.Zones}
	}
	return p.finder
}

// Hindrances are the first few things whose rules have forbidden a move. A failure names them.
type Hindrances struct{ names []string }

// Hindrances returns the problem's, which its copies share.
func (p *Problem) Hindrances() *Hindrances {
	if p.hindrances == nil {
		p.hindrances = new(Hindrances)
	}
	return p.hindrances
}

// Note adds one.
func (h *Hindrances) Note(name string) {
	const most = 3
	if len(h.names) < most && !slices.Contains(h.names, name) {
		h.names = append(h.names, name)
	}
}

// blame adds the hindrances to a failure.
func (h *Hindrances) blame(err error) error {
	if h == nil || len(h.names) == 0 {
		return err
	}
	return fmt.Errorf("%w; the rules of %s forbid some of the ways", err, strings.Join(h.names, " and "))
}

// isBarred asks the rules whether the route from a place breaks one, and keeps the first reason.
func (s *Search) isBarred(field *roadmap.Field, from geom.Vec, leg int) bool {
	if s.Bars == nil {
		return false
	}
	corners := field.Corners(from)
	if corners == nil {
		return true
	}
	err := s.Bars(s.setup.Vehicle, corners)
	if err != nil && s.guide.barred == nil {
		s.guide.barred = fmt.Errorf("the search found no way %s: %w", s.way(leg, leg), err)
	}
	return err != nil
}
