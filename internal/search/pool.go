package search

import (
	"slices"

	"github.com/obca/obca/internal/search/collision"
	"github.com/obca/obca/internal/search/roadmap"
)

// Pool is the memory of a plan's searches, and their roadmaps, which outlast it. The zero Pool is ready. It serves one goroutine.
type Pool struct {
	searches []*Search
	roadmaps []*roadmap.Roadmap
	// So many of each are in use. They come first.
	searching, mapped int
}

// Reset ends all searches.
func (p *Pool) Reset() { p.searching, p.mapped = 0, 0 }

func (p *Pool) take(problem Problem) *Search {
	if p.searching == len(p.searches) {
		p.searches = append(p.searches, &Search{pool: p})
	}
	s := p.searches[p.searching]
	p.searching++
	s.Problem, s.exact, s.setup.Vehicle, s.guide.firstSlice = problem, nil, nil, 0
	s.progress = progress{harvested: s.harvested[:0], given: s.given[:0]}
	return s
}

// roadmap returns one for the checker's obstacles: one that has been built, if there is any.
func (p *Pool) roadmap(c *collision.Checker, settings roadmap.Settings) *roadmap.Roadmap {
	i := slices.IndexFunc(p.roadmaps, func(r *roadmap.Roadmap) bool { return r.Serves(c.ForDisc(), settings) })
	if i < 0 && p.mapped == len(p.roadmaps) {
		p.roadmaps = append(p.roadmaps, new(roadmap.Roadmap))
	}
	if i < 0 {
		i = len(p.roadmaps) - 1
	}
	r := p.roadmaps[i]
	if i >= p.mapped {
		p.roadmaps[i], p.roadmaps[p.mapped] = p.roadmaps[p.mapped], r
		p.mapped++
	}
	r.Reset(c, settings)
	return r
}
