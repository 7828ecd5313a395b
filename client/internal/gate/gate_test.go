package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"codearts_repo_exporter/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.Isolate()
	m.Run()
}

var errRefused = errors.New("refused")

func enter(g *Gate[string], credential string, request Request) (*Pass, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute/2)
	defer cancel()
	_, pass, err := g.Enter(ctx, func() (string, error) { return credential, nil }, request)
	return pass, err
}

// send reports whether the gate let a request through, and settles it.
func send(g *Gate[string], credential string, request Request, outcome Outcome) bool {
	pass, _ := enter(g, credential, request)
	if pass != nil {
		g.Settle(pass, outcome, errRefused)
	}
	return pass != nil
}

func TestARefusedCredentialRestsLongerEachTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := New[string]()
		var minutes []int
		for minute := range 50 {
			for _, path := range []string{"a", "b", "c"} {
				if send(g, "key", Request{Path: path}, Refused) {
					minutes = append(minutes, minute)
				}
			}
			<-time.After(time.Minute)
		}
		testkit.Equal(t, "minutes with a request", fmt.Sprint(minutes), "[0 0 1 3 7 15 30 45]")
		_, err := enter(g, "key", Request{})
		testkit.Equal(t, "error", err, errRefused)
		testkit.Equal(t, "another credential goes", send(g, "new", Request{}, Accepted), true)
		testkit.Equal(t, "the old one goes", send(g, "key", Request{}, Accepted), false)
	})
}

func TestScoutsThatHangHoldUpOnlyANewCredential(t *testing.T) {
	for name, c := range map[string]struct {
		accepted map[string]string // by credential, the path that took it a while ago
		want     string
	}{
		"a new credential":        {want: "[0s 250ms 500ms 750ms]"},
		"one that has worked":     {accepted: map[string]string{"key": ""}, want: "[0s 250ms 500ms 750ms 2.75s 2.85s]"},
		"one that has a witness":  {accepted: map[string]string{"key": "a"}, want: "[0s 250ms 500ms 2.5s 2.6s 2.7s]"},
		"a new one after another": {accepted: map[string]string{"old": "a"}, want: "[0s 250ms 500ms 750ms]"},
	} {
		synctest.Test(t, func(t *testing.T) {
			g := New[string]()
			for credential, path := range c.accepted {
				send(g, credential, Request{Path: path}, Accepted)
			}
			<-time.After(trustTime)
			send(g, "key", Request{}, Silent) // It must not pass for a sign that the credential still works.
			start, sent := time.Now(), []time.Duration{}
			for range 6 {
				if pass, _ := enter(g, "key", Request{}); pass != nil {
					sent = append(sent, time.Since(start))
				}
				<-time.After(100 * time.Millisecond) // It is a part of the next one's wait.
			}
			testkit.Equal(t, "times with "+name, fmt.Sprint(sent), c.want)
		})
	}
}

func TestTheOthersFollowAsSoonAsAScoutIsAccepted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const latency = headStart / 5
		g := New[string]()
		scout, err := enter(g, "key", Request{})
		testkit.Must(t, err)
		time.AfterFunc(latency, func() { g.Settle(scout, Accepted, nil) })
		start := time.Now()
		testkit.Equal(t, "the next goes", send(g, "key", Request{}, Accepted), true)
		testkit.Equal(t, "its wait", time.Since(start), latency)
	})
}

func TestAnswersOutOfOrderEndNoRestAndCauseNoFurtherTry(t *testing.T) {
	type answer struct {
		request int // by the order of sending
		outcome Outcome
	}
	for name, c := range map[string]struct {
		paths       []string
		answers     []answer
		wantAnother bool
	}{
		"a success that was sent before the latest refusal": {
			paths: []string{"a", "", "c"}, answers: []answer{{2, Refused}, {0, Refused}, {1, Accepted}},
		},
		"two paths refuse together": {paths: []string{"a", "b"}, answers: []answer{{1, Refused}, {0, Refused}}},
		"one path refuses twice":    {paths: []string{"a", "a"}, answers: []answer{{1, Refused}, {0, Refused}}, wantAnother: true},
	} {
		g := New[string]()
		send(g, "key", Request{}, Accepted)
		var passes []*Pass
		for _, path := range c.paths {
			pass, err := enter(g, "key", Request{Path: path})
			testkit.Must(t, err)
			passes = append(passes, pass)
		}
		for _, a := range c.answers {
			g.Settle(passes[a.request], a.outcome, errRefused)
		}
		testkit.Equal(t, "another path is asked after "+name, send(g, "key", Request{Path: "z"}, Refused), c.wantAnother)
	}
}

func TestAScrapesTrialGoesToAWitnessUntilEachHasRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := New[string]()
		send(g, "key", Request{Path: "a"}, Accepted)
		send(g, "key", Request{Path: "b"}, Accepted)
		send(g, "key", Request{Path: "stranger"}, Refused)
		var detours []string
		for range 3 {
			pass, err := enter(g, "key", Request{Path: "stranger"})
			testkit.Must(t, err)
			detours = append(detours, pass.Detour)
			g.Settle(pass, Refused, errRefused)
			testkit.Equal(t, "one goes during the pause", send(g, "key", Request{Path: "stranger"}, Refused), false)
			<-time.After(maxPause)
		}
		testkit.Equal(t, "detours", fmt.Sprintf("%q", detours), `["b" "a" ""]`)
	})
}

func TestATrialIsKeptForAScrapeThatWasTurnedAway(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := New[string]()
		send(g, "key", Request{}, Refused)
		send(g, "key", Request{}, Refused)
		<-time.After(firstPause)
		testkit.Equal(t, "the background request goes", send(g, "key", Request{Background: true}, Replied), false)
		testkit.Equal(t, "the scrape goes", send(g, "key", Request{}, Replied), true)

		send(g, "key", Request{}, Refused)
		<-time.After(firstPause + 29*time.Second)
		testkit.Equal(t, "the background request goes early", send(g, "key", Request{Background: true}, Accepted), false)
		<-time.After(time.Second)
		testkit.Equal(t, "it goes once no scrape has come", send(g, "key", Request{Background: true}, Accepted), true)
	})
}

func TestABackgroundTrialAsksWhatAScrapeWantedWhileThatIsRetained(t *testing.T) {
	for kept, want := range map[string]string{"c": "c", "d": ""} {
		synctest.Test(t, func(t *testing.T) {
			g := New[string]()
			for _, path := range []string{"a", "b", "c", "d"} {
				send(g, "key", Request{Path: path}, Refused)
			}
			g.Retain(func(path string) bool { return path == kept })
			for _, want := range []string{want, ""} {
				<-time.After(maxPause)
				pass, err := enter(g, "key", Request{Background: true})
				testkit.Must(t, err)
				testkit.Equal(t, "asked", pass.Detour, want)
				g.Settle(pass, Refused, errRefused)
				testkit.Equal(t, "a scrape goes after its refusal", want == "" && send(g, "key", Request{}, Refused), false)
			}
		})
	}
}

func TestAWitnessThatIsNotRetainedIsNotAsked(t *testing.T) {
	for kept, want := range map[string]string{"a": "a", "b": "b", "neither": ""} {
		g := New[string]()
		send(g, "key", Request{Path: "a"}, Accepted)
		send(g, "key", Request{Path: "b"}, Accepted)
		g.Retain(func(path string) bool { return path == kept })
		send(g, "key", Request{Path: "c"}, Refused)
		pass, err := enter(g, "key", Request{Path: "d"})
		testkit.Must(t, err)
		testkit.Equal(t, "witness", pass.Detour, want)
	}
}

// model holds the gate to its promises, by what a server sees: requests, and the answers that it gave them.
type model struct {
	gate *Gate[string]
	out  []sent
	sent int

	everAccepted bool
	lastReply    time.Time
	witnesses    []string // the paths that have accepted the credential
	newest       int      // the latest request that was refused
	// These describe the time since a refusal that no later request has disproved.
	refused     bool
	spare       bool // no request that was sent to settle the doubt has been refused
	hearings    int
	nextTrial   time.Time
	pauses      []time.Duration
	refusals    int
	refusedPath string
	wasWitness  bool // the latest that refused
	owed        bool // the last trial was in the background, and was not refused
	scrapeWaits bool // one was turned away since the last trial
}

type sent struct {
	pass   *Pass
	number int
	path   string
}

func (m *model) ask(t *rapid.T) {
	_ = m.enter(t, Request{rapid.SampledFrom([]string{"a", "b", "c"}).Draw(t, "path"), rapid.Bool().Draw(t, "background")})
}

// enter returns the refusal with which the gate turns the request away, if it does.
func (m *model) enter(t *rapid.T, request Request) error {
	verdict, _ := m.gate.admit("key", request)
	pass := verdict.pass
	if pass == nil {
		if why := m.mustPass(request); why != "" {
			t.Fatalf("a request was held up, though %s", why)
		}
		m.scrapeWaits = m.scrapeWaits || verdict.refusal != nil && !request.Background
		return verdict.refusal
	}
	m.sent++
	m.out = append(m.out, sent{pass, m.sent, cmp.Or(pass.Detour, request.Path)})
	switch {
	case !m.everAccepted && len(m.out) > 4:
		t.Fatalf("%d requests are out with a credential that never worked", len(m.out))
	case pass.Detour != "" && (!m.refused || !slices.Contains(m.witnesses, pass.Detour) && (!pass.IsTrial || !m.scrapeWaits)):
		t.Fatalf("%s was asked as a witness for nothing", pass.Detour)
	case !m.refused:
	case pass.IsTrial && (!time.Now().Before(m.nextTrial) || m.owed && !request.Background):
		m.nextTrial, m.scrapeWaits, m.owed = time.Now().Add(time.Minute), false, request.Background
	case m.spare && pass.Detour == "":
		m.spare = false
	case m.spare && m.hearings < 3:
		m.hearings++
	default:
		t.Fatalf("a refused credential was sent %v early", time.Until(m.nextTrial))
	}
	return nil
}

// mustPass is the lower bound: why a request may not be held up, if it may not.
func (m *model) mustPass(request Request) string {
	overdue := time.Since(m.nextTrial)
	switch {
	case !m.refused && m.everAccepted && time.Since(m.lastReply) < 5*time.Second:
		return "the credential has just worked"
	case len(m.out) > 0:
		return ""
	case !m.refused:
		return "nothing is refused"
	case overdue >= 30*time.Second, overdue >= 0 && (!request.Background || !m.scrapeWaits), m.owed && !request.Background:
		return "a trial is due"
	case m.sent == m.newest && m.refusals == 1 && !m.wasWitness && !request.Background && request.Path != m.refusedPath:
		return "only one path has refused"
	default:
		return ""
	}
}

func (m *model) answer(t *rapid.T) {
	m.settle(t, func(string) Outcome {
		return rapid.SampledFrom([]Outcome{Refused, Refused, Accepted, Replied, Silent}).Draw(t, "outcome")
	})
}

func (m *model) settle(t *rapid.T, answer func(path string) Outcome) {
	if len(m.out) == 0 {
		t.Skip("no request is out")
	}
	i := rapid.IntRange(0, len(m.out)-1).Draw(t, "request")
	request := m.out[i]
	outcome := answer(request.path)
	m.out = slices.Delete(m.out, i, i+1)
	m.gate.Settle(request.pass, outcome, errRefused)
	switch {
	case outcome == Accepted && request.number > m.newest:
		m.everAccepted, m.refused = true, false
	case outcome == Refused && !m.refused:
		m.refused, m.spare, m.hearings, m.nextTrial = true, true, 0, time.Now().Add(time.Minute)
		m.pauses, m.scrapeWaits, m.refusals = []time.Duration{2, 4, 8}, false, 0
	case outcome == Refused && request.pass.IsTrial:
		m.pauses = append(m.pauses, 15)
		m.nextTrial, m.pauses = time.Now().Add(m.pauses[0]*time.Minute), m.pauses[1:]
	case outcome == Refused && request.pass.Detour != "":
		m.spare = false
	}
	if outcome == Refused {
		m.owed = m.owed && !request.pass.IsTrial && m.refusals > 0
		m.newest, m.refusals, m.refusedPath = max(m.newest, request.number), m.refusals+1, request.path
		m.wasWitness = request.pass.Detour != ""
	}
	if outcome != Silent {
		m.lastReply = time.Now()
	}
	if outcome == Accepted {
		m.witnesses = append(m.witnesses, request.path)
	}
}

func (*model) wait(t *rapid.T) {
	<-time.After(rapid.SampledFrom([]time.Duration{headStart, hangTime, trustTime, reserveTime, 59 * time.Second, time.Minute, 7 * time.Minute}).Draw(t, "wait"))
}

func TestNoOrderOfAnswersSendsACredentialMoreOrLessOftenThanPromised(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			rapid.SyncTest(t, func(t *rapid.T) {
				m := &model{gate: New[string]()}
				t.Repeat(map[string]func(*rapid.T){"ask": m.ask, "answer": m.answer, "wait": m.wait})
			})
		}
	})
}

// TestPathsThatNeverWorkedStopNoOthers has a good credential, and any number of paths that refuse it all the same.
func TestPathsThatNeverWorkedStopNoOthers(t *testing.T) {
	answers := map[string]Outcome{"good": Accepted, "fine": Accepted, "stranger": Refused, "alien": Refused, "foreign": Refused, "broken": Replied}
	paths := slices.Sorted(maps.Keys(answers))
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			m := &model{gate: New[string]()}
			send(m.gate, "key", Request{Path: "good"}, Accepted)
			m.everAccepted, m.witnesses = true, []string{"good"}
			t.Repeat(map[string]func(*rapid.T){
				"ask": func(t *rapid.T) {
					testkit.Must(t, m.enter(t, Request{Path: rapid.SampledFrom(paths).Draw(t, "path")}))
				},
				"answer": func(t *rapid.T) { m.settle(t, func(path string) Outcome { return answers[path] }) },
				"wait":   m.wait,
			})
		})
	})
}
