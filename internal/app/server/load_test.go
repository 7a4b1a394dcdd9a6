package server

import (
	"context"
	"encoding/json"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // the second empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestLoad(t *testing.T) {
	const rounds, maxBody, slackPerCore = 4, 64 << 10, 1 << 20
	cores := runtime.GOMAXPROCS(0)
	clients := 10 * cores
	f := serve(t, Config{MaxBody: maxBody, MaxQueue: 4 * cores, Timeout: patience})
	padding := strings.Repeat(" ", maxBody/2) // makes a body that is kept show in the heap
	requests := []struct {
		route, body string
		code        int
		want        string
	}{
		{"POST /v1/plan", shortHop + padding, 200, `"status":"ok"`},
		{"POST /v1/plan", shortHop[:80] + padding, 400, "message"},
		{"POST /editor/plan", shortHop + padding, 200, `"frames":[{`},
		{"POST /v1/plan", padding + padding + shortHop, 413, "limit"},
		{"POST /v1/check", pair(t, shortHop, f.ask(t.Context(), "POST /v1/plan", shortHop).body), 200, `"status":"ok"`},
		{"POST /v1/plan?effort=none", shortHop + padding, 400, "effort"},
		{"GET /healthz", "", 200, "ok"},
		{"PUT /v1/plan", shortHop, 405, "POST"},
	}
	var turnedAway atomic.Int64
	client := func(first int) {
		impatient, leave := context.WithTimeout(t.Context(), time.Millisecond)
		defer leave()
		f.ask(impatient, "POST /v1/plan", shortHop)
		for i := range requests {
			r := requests[(first+i)%len(requests)]
			a := f.ask(t.Context(), r.route, r.body)
			for a.code == 429 && json.Valid([]byte(a.body)) {
				turnedAway.Add(1)
				time.Sleep(10 * time.Millisecond)
				a = f.ask(t.Context(), r.route, r.body)
			}
			a.expect(t, r.code, r.want)
		}
	}
	var heaps []int64
	for range rounds {
		var group sync.WaitGroup
		for i := range clients {
			group.Go(func() { client(i) })
		}
		group.Wait()
		f.client.CloseIdleConnections()
		f.awaitLoad(0, 0)
		heaps = append(heaps, liveHeap())
	}
	t.Logf("%d clients had %d answers and %d times 429; the heap after each round was %d bytes", clients, rounds*clients*len(requests), turnedAway.Load(), heaps)
	if growth := heaps[rounds-1] - heaps[0]; growth > slackPerCore*int64(cores) {
		t.Errorf("the heap grew by %d bytes", growth)
	}
}
