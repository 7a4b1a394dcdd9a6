package editor

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/obca/obca/scenario"
)

const token = "0123456789abcdef"

func TestEditor(t *testing.T) {
	chromium := startBrowser(t)
	for _, c := range []struct {
		name, token string
		run         func(tab)
	}{
		{"the plan follows a dragged goal", "", dragGoal},
		{"obstacles are drawn, moved and deleted", "", editObstacles},
		{"a hostile name is plain text", "", showHostileName},
		{"a stale request is cancelled", "", cancelStaleRequest},
		{"fields edit, and the motion plays", "", editFieldsAndPlay},
		{"a scene in space is orbited, edited and saved", "", editInSpace},
		{"every example is shown and kept whole", "", showEveryExample},
		{"a train is turned, hitched and unhitched", "", editTrain},
		{"equations are edited", "", editEquations},
		{"limits are edited", "", editLimits},
		{"via points and goals are added, dragged and deleted", "", editRoute},
		{"a fleet is shown, and its ends are dragged", "", editFleet},
		{"an obstacle gets waypoints", "", editWaypoints},
		{"preferences are set", "", editPreferences},
		{"a token is asked for", token, signIn},
	} {
		t.Run(c.name, func(t *testing.T) { c.run(openTab(t, chromium, c.token)) })
	}
}

func (p tab) expectNear(expression string, want, tolerance float64) {
	p.Helper()
	if got := read[float64](p, expression); math.Abs(got-want) > tolerance {
		p.Errorf("%s is %v, want %v", expression, got, want)
	}
}

const (
	lastState  = "state.plan.result.states.at(-1)"
	statusIsOK = "$('#status').textContent === 'ok'"
)

func dragGoal(p tab) {
	p.loadExample("parallel-parking", "Parallel")
	before := read[string](p, "$('#figures').textContent")
	to := p.at("[7.35, 8]")
	p.hold(p.at("[0, 4]"), to)
	p.settle()
	p.expectNear(lastState+"[0]", 6, 0.1) // with the button still down
	p.mouse(chromedp.MouseReleased, to)
	p.await(fmt.Sprintf("%s && $('#figures').textContent !== %q", statusIsOK, before))

	p.drag(p.handle("goal", "turn"), p.at("[10, 9]"))
	p.settle()
	p.expectNear(lastState+"[2]", math.Atan2(1, 4), 0.04)

	p.click("#undo")
	p.click("#undo")
	p.settle()
	p.expectNear(lastState+"[0]", -1.35, 0.001)
}

func editObstacles(p tab) {
	p.loadExample("robot-in-a-room", "robot")
	const height = "Math.max(...state.plan.motions[0].frames.map((f) => f.poses[0].at[1]))"
	before := read[float64](p, height)
	p.click("[data-tool=box]")
	p.drag(p.at("[2.5, 3.5]"), p.at("[3.5, 4.1]"))
	p.settle()
	p.await(statusIsOK + " && $('#items').textContent.includes('box 1')")
	if after := read[float64](p, height); after < 4.1+0.22 || after <= before {
		p.Errorf("the path reaches y = %.2f, and did %.2f before the box was in its way", after, before)
	}

	p.drag(p.at("[3, 3.8]"), p.at("[9, 1]"))
	p.await("$('#status').textContent === 'failed' && $('#message').textContent.includes('box 1')")
	p.do(chromedp.KeyEvent(kb.Delete))
	p.settle()
	p.expectNear(height, before, 1e-9)

	p.click("[data-tool=polygon]")
	for _, corner := range []string{"[4, 0.5]", "[5, 0.5]", "[4.5, 1]", "[4, 0.5]"} {
		at := p.at(corner)
		p.do(chromedp.MouseClickXY(at.X, at.Y))
	}
	p.settle()
	p.expectNear("state.scenario.obstacles[1].polygon.length", 3, 0)
}

func showHostileName(p tab) {
	const name = `<img id=planted src=x onerror=alert(1)>`
	source, _ := scenario.ExampleText("reverse-parking")
	p.dropFile("broken.yaml", "vehicle: "+name)
	p.await("$('#notice').textContent.includes('broken.yaml:1')")
	p.dropFile("hostile.yaml", strings.Replace(string(source), "Reverse parking", name, 1)+fmt.Sprintf("  - {name: %q, point: [0, 2]}\n", name))
	for _, id := range []string{"title", "items", "message"} {
		p.await(fmt.Sprintf("$('#%s').innerText.includes(%q)", id, name))
	}
	p.expectNear("document.querySelectorAll('#planted').length", 0, 0)
}

func cancelStaleRequest(p tab) {
	p.run(`const real = fetch;
		window.fetch = (url, { signal }) => new Promise((_, reject) => {
			window.fetch = real;
			window.stalled = signal;
			signal.onabort = reject;
		})`)
	p.hold(p.at("[-5, 9.5]"), p.at("[-8, 8]"))
	p.await("window.stalled")
	p.mouse(chromedp.MouseMoved, p.at("[-9, 8]"))
	p.settle()
	p.await("window.stalled.aborted && " + statusIsOK)
	p.expectNear("state.plan.result.states[0][0]", -10, 0.1)
}

func editFieldsAndPlay(p tab) {
	p.fill("[aria-label=margin]", "-1")
	p.await("$('#status').textContent === 'invalid' && $('#message').textContent.includes('margin')")
	p.fill("[aria-label=margin]", "0.15")
	p.click("#vehicle-tab")
	p.fill("[aria-label='speed high']", "1.5")
	p.settle()
	p.expectNear("state.plan.result.min_clearance", 0.15, 0.02)
	p.expectNear("Math.max(...state.plan.motions[0].frames.map((f) => f.curves[0]))", 1.5, 0.01)

	p.click("#show-planes")
	p.click("#play")
	p.await("state.time > 0.1")
	p.fill("#time", "400")
	p.await("!state.playing && $('.plot b').textContent.startsWith('-')") // by then it reverses
}

func editInSpace(p tab) {
	p.loadExample("curved-shapes", "curved")
	azimuth := read[float64](p, "state.camera.azimuth")
	p.drag(pixel{150, 300}, pixel{200, 300})
	p.await(fmt.Sprintf("state.camera.azimuth < %v - 0.1", azimuth))

	p.click("#items [title=silo]")
	p.drag(p.at("[3, 2.8, 2.25]"), p.at("[3.5, 2, 2.25]"))
	lift := p.handle("goal", "lift")
	p.drag(lift, pixel{lift.X, lift.Y - read[float64](p, "state.camera.scale * Math.cos(state.camera.elevation)")})
	p.settle()
	p.expectNear(lastState+"[2]", 3, 0.05)

	folder := p.TempDir()
	allow := browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}
	if _, err := chromedp.CallBrowser(p.ctx, browser.SetDownloadBehavior, allow); err != nil {
		p.Fatal(err)
	}
	p.click("#download")
	p.click("[value='scenario.yaml']")
	path := filepath.Join(folder, "quadcopter-among-curved-shapes.yaml")
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if info, err := os.Stat(path); err == nil && info.Size() > 0 {
			break
		}
	}
	saved, err := scenario.Load(path)
	if err != nil {
		p.Fatal(err)
	}
	if silo, _ := saved.Obstacles[0].Shape.(scenario.Conic); len(silo.B) != 5 || math.Hypot(silo.B[1]-3.5, silo.B[2]-2) > 0.1 {
		p.Errorf("the saved silo is %+v, want it around (3.5, 2)", silo)
	}
}

func signIn(p tab) {
	for _, attempt := range []string{"wrong", token} {
		p.await(fmt.Sprintf("$('#sign-in').open && $('#wrong-token').hidden === %t", attempt != token))
		p.fill("#token", attempt)
		p.click("#sign-in button")
	}
	p.await(statusIsOK)
}
