package canvas

import (
	"bytes"
	"image"
	"maps"
	"math"
	"slices"
)

type rgb [3]byte

func (c rgb) distance(d rgb) int {
	r, g, b := int(c[0])-int(d[0]), int(c[1])-int(d[1]), int(c[2])-int(d[2])
	return r*r + g*g + b*b
}

func countColors(img *image.RGBA, counts map[rgb]int) {
	for at := 0; at < len(img.Pix); {
		c, run := rgb(img.Pix[at:]), 0
		for ; at < len(img.Pix) && rgb(img.Pix[at:]) == c; at += 4 {
			run++
		}
		counts[c] += run
	}
}

type palette struct {
	colors []rgb
	known  map[rgb]byte
}

// choosePalette keeps adding the colour whose pixels are now worst off in total, so flat areas come out exact.
func choosePalette(counts map[rgb]int, size int) *palette {
	p := &palette{known: map[rgb]byte{}}
	colors := slices.SortedFunc(maps.Keys(counts), func(a, b rgb) int { return bytes.Compare(a[:], b[:]) })
	weight, miss := make([]float64, len(colors)), slices.Repeat([]float64{1 << 20}, len(colors))
	for i, c := range colors {
		weight[i] = float64(counts[c])
	}
	for range min(size, len(colors)) {
		worst := 0
		for i := range colors {
			if weight[i]*miss[i] > weight[worst]*miss[worst] {
				worst = i
			}
		}
		p.colors = append(p.colors, colors[worst])
		for i, c := range colors {
			miss[i] = min(miss[i], float64(c.distance(colors[worst])))
		}
	}
	return p
}

func (p *palette) nearest(c rgb) byte {
	index, found := p.known[c]
	if !found {
		least := math.MaxInt
		for i, entry := range p.colors {
			if d := c.distance(entry); d < least {
				index, least = byte(i), d
			}
		}
		p.known[c] = index
	}
	return index
}
