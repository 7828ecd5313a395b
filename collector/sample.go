package collector

import (
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"
)

// sample is a constant gauge whose labels are shared with other samples. prometheus.NewConstMetric
// copies and sorts them for each series, which costs a large scrape a third of its memory.
type sample struct {
	desc   *prometheus.Desc
	labels labelSet
	gauge  *dto.Gauge
}

func (s *sample) Desc() *prometheus.Desc { return s.desc }

func (s *sample) Write(out *dto.Metric) error {
	out.Label, out.Gauge = s.labels, s.gauge
	return nil
}

// labelSet is sorted by name, and never changed.
type labelSet []*dto.LabelPair

// with returns the set and more labels, given as name, value, name, value.
func (l labelSet) with(more ...string) labelSet {
	joined := append(make(labelSet, 0, len(l)+len(more)/2), l...)
	for i := 0; i+1 < len(more); i += 2 {
		joined = append(joined, &dto.LabelPair{Name: &more[i], Value: &more[i+1]})
	}
	slices.SortFunc(joined, func(a, b *dto.LabelPair) int { return strings.Compare(a.GetName(), b.GetName()) })
	return joined
}
