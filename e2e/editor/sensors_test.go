package editor

import (
	"fmt"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/format/pointcloud"
	"github.com/obca/obca/scenario"
)

func TestSensorData(t *testing.T) {
	chromium := startBrowser(t)
	t.Run("a ROS map is dropped with its image", func(t *testing.T) { dropROSMap(openTab(t, chromium, "")) })
	t.Run("a cloud is dropped and sliced", func(t *testing.T) { dropCloud(openTab(t, chromium, "")) })
	t.Run("a mesh is dropped, sliced and kept", func(t *testing.T) { dropMesh(openTab(t, chromium, "")) })
	t.Run("the server's file is opened", func(t *testing.T) {
		s, _ := scenario.Example("quadcopter-window")
		s.Obstacles, s.Map = nil, &scenario.Map{UnknownFree: true, OctoMap: octomap.Encode(1, func(c octomap.Cube) octomap.State {
			if c.Level > 1 && max(c.Corner[0], c.Corner[1], c.Corner[2]) <= 4 && min(c.Corner[0], c.Corner[1], c.Corner[2]) >= 0 {
				return octomap.Mixed
			} else if c.Corner == [3]int32{4, 2, 0} {
				return octomap.Occupied
			}
			return octomap.Free
		})}
		opening, _ := s.MarshalJSON()
		p := openTab(t, chromium, "", opening...)
		cubes := "[...(await import('./editor/page/sensed.js')).octoMapSpecks(state.scenario.map).values].join()"
		if got := read[string](p, cubes); got != "5,3,1,2" || read[string](p, "state.plan.result.status") != "ok" {
			t.Errorf("the page has the cubes %s", got)
		}
	})
}

func (p tab) awaitPlanIn(title string) {
	p.Helper()
	p.await("$('#title').textContent === '" + title + "'")
	p.settle()
	if !read[bool](p, "state.plan.result.status === 'ok' && state.plan.result.duration > 1") {
		p.Errorf("the ends are not apart in free space: %s", read[string](p, "JSON.stringify([state.scenario.start, state.scenario.goal, state.plan.result.message])"))
	}
}

func dropROSMap(p tab) {
	const settings = "{image: maps/room.pgm, resolution: 0.5, origin: [-3, 7, 0.3], negate: 0, free_thresh: 0.2, occupied_thresh: 0.65}"
	image := "P5 20 12 255\n" + strings.Repeat(strings.Repeat("\xfe", 3)+strings.Repeat("\x00", 8)+strings.Repeat("\xfe", 9), 12)
	p.dropFile("room.yaml", settings)
	p.await("$('#notice').textContent.includes('together')")
	p.dropFile("room.pgm", image, "room.yaml", settings)
	p.awaitPlanIn("room")
}

func dropCloud(p tab) {
	var points []geom.Vec // a floor and a ceiling, with enough points to travel as data
	for i := range 150 * 75 * 2 {
		points = append(points, geom.Vec{X: float64(i%150) / 16, Y: float64(i/150%75) / 16, Z: float64(i / 150 / 75 * 3)})
	}
	p.dropFile("hall.pcd", string(pointcloud.Encode(points)))
	p.awaitPlanIn("hall")
	p.click("#items button[value='0']")
	p.await("$('#selected').textContent.includes('22500 points')")
	p.click("[aria-label=slice]")
	p.fill("[aria-label='obstacles 0 cloud z 1']", "1")
	p.await("$('#selected').textContent.includes('11250 points')")
	p.awaitPlanIn("hall")
}

func dropMesh(p tab) {
	const floorAndWall = "v 0 0 0\nv 9 0 0\nv 9 5 0\nv 0 5 0\nf 1 2 3 4\nv 4 0 0\nv 4 3 0\nv 4 3 3\nv 4 0 3\nf 5 6 7 8\n"
	for _, copies := range []int{1, 300} { // as lists, and as data
		name := fmt.Sprint("hall", copies)
		p.dropFile(name+".obj", strings.Repeat(floorAndWall, copies)+"l 1 2")
		p.awaitPlanIn(name)
		p.await("$('#notice').textContent.includes('are not faces')")
		p.click("#items button[value='0']")
		p.await(fmt.Sprintf("$('#selected').textContent.includes('%d faces')", 4*copies))
		p.click("[aria-label=slice]")
		p.fill("[aria-label='obstacles 0 mesh z 0']", "0.1")
		p.await(fmt.Sprintf("$('#selected').textContent.includes('%d faces')", 2*copies))
		p.awaitPlanIn(name)
		if !read[bool](p, "state.plan.result.min_clearance !== null") {
			p.Errorf("the mesh did not reach the planner")
		}
	}
}
