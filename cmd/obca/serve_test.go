package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

func TestServeAnswersUntilInterrupted(t *testing.T) {
	const token = "0123456789abcdef"
	t.Setenv(tokenVariable, token)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	messages, stderr := io.Pipe()
	exited := make(chan int, 1)
	go func() { exited <- run(ctx, []string{"serve", "--addr", "127.0.0.1:0"}, nil, io.Discard, stderr) }()
	greeting, _ := bufio.NewReader(messages).ReadString('\n')
	messages.Close()
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(greeting)
	for given, want := range map[string]int{token: http.StatusOK, "wrong": http.StatusUnauthorized} {
		r, err := http.NewRequest(http.MethodPost, address+"/v1/plan", strings.NewReader(mustRun(t, "", "example", "reverse-parking")))
		if err != nil {
			t.Fatal(err)
		}
		r.Header.Set("Authorization", "Bearer "+given)
		response, err := http.DefaultClient.Do(r)
		if err != nil {
			t.Fatalf("after %q: %v", greeting, err)
		}
		response.Body.Close()
		if response.StatusCode != want {
			t.Errorf("with the token %s: got %d, want %d", given, response.StatusCode, want)
		}
	}
	interrupt()
	if code := <-exited; code != 0 {
		t.Errorf("got exit code %d", code)
	}
}

func TestServeRefusesBadFlags(t *testing.T) {
	t.Setenv(tokenVariable, "")
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt() // a server that starts by mistake stops at once
	for flags, want := range map[string]string{
		"--addr :0":      tokenVariable,
		"--addr 8790":    "expected an address",
		"--token short":  "at least 16",
		"--timeout 0":    "--timeout is 0",
		"--max-plans -1": "--max-plans is -1",
	} {
		cmd := newServeCommand()
		cmd.SetArgs(strings.Fields(flags))
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		if err := cmd.ExecuteContext(ctx); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", flags, err, want)
		}
	}
}
