package cover

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTilesListEveryRectangleThatOverlaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	rectangle := func() image.Rectangle {
		corner := image.Pt(random.IntN(200)-20, random.IntN(100)-20)
		return image.Rectangle{corner, corner.Add(image.Pt(1+random.IntN(40), 1+random.IntN(20)))}
	}
	for _, count := range []int{0, 1, 5, 300} {
		rectangles := make([]image.Rectangle, count)
		for i := range rectangles {
			rectangles[i] = rectangle()
		}
		grid := newTiles(rectangles)
		for range 300 {
			query := rectangle()
			near := grid.near(query, nil)
			for i, r := range rectangles {
				if r.Overlaps(query) && !slices.Contains(near, int32(i)) {
					t.Fatalf("%v overlaps %v, but is not listed", r, query)
				}
			}
		}
	}
}
