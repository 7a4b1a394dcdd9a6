package editor

import "testing"

func TestALineIsShownAndKept(t *testing.T) {
	p := openTab(t, startBrowser(t), "")
	p.dropFile("taught.yaml", `
vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
follow: {polyline: [[0, 0], [10, 0], [10, 8], [0, 8]], point: [0.2, 0], within: 1.5}
obstacles: [{name: pallet, box: {min: [4, 3], max: [6, 4]}}]`)
	p.awaitPlanIn("taught")
	p.drag(p.at("[5, 3.5]"), p.at("[5, 0]"))
	p.await("state.scenario.obstacles[0].box.min[1] < 0")
	p.settle()
	const line = "JSON.stringify([state.plan.scenario.follow, state.plan.result.status, state.plan.result.distance > 27])"
	if got := read[string](p, line); got != `[{"polyline":[[0,0],[10,0],[10,8],[0,8]],"point":[0.2,0],"within":1.5},"ok",true]` {
		t.Errorf("after a drag, the line and the plan are %s", got)
	}
}
