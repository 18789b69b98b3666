# docs/ holds the hand-written pages, so the site goes elsewhere.
destination: .build/site

template:
  bootstrap: 5

reference:
  - title: Find communities
    desc: Start with `cluster_auto()`.
    contents: [cluster_auto, cluster_multilevel, cluster_consensus, score_labels, estimate_k, group_coterie]
  - title: Tables of features
    contents: [neighbor_graph, predict.coterie_points]
  - title: Communities that overlap
    contents: [cluster_overlapping, predict.coterie_overlapping, onmi, sample_overlapping, planted_members]
  - title: Networks that change
    contents: [cluster_over_time, tidy.coterie_over_time, autoplot.coterie_over_time, update.coterie_fit, match_labels]
  - title: Block models
    contents: [cluster_bp, cluster_pl, cluster_predictive, cluster_spectral, cluster_distance, cluster_degrees]
  - title: Networks that grew
    contents: [cluster_spar, cluster_spar_tree, cluster_gibbs, find_roots, estimate_growth, calibrate_hub_rank]
  - title: Use a fit
    contents:
      - coterie_fit
      - tidy.coterie_fit
      - autoplot.coterie_fit
      - cut_level
      - membership_probs
      - misclustering
  - title: Check a model, and predict from it
    contents: [coef.coterie_fit, test_fit, simulate.coterie_fit, predict_edges, predict.coterie_fit]
  - title: Read and store graphs
    contents: [as_coterie_graph, read_network, write_graph_store, open_graph_store]
  - title: Simulate
    contents: [sample_blocks, sample_snapshots, sample_lfr, sample_planted_forest, planted_labels]
  - title: Options and limits
    contents: [coterie-package]

articles:
  - title: Guides
    navbar: ~
    contents: [coterie, troubleshooting, models, weights, kinds, attributes, time, large-graphs]
  - title: The papers, replicated
    navbar: The papers, replicated
    contents: [pseudo-likelihood, predictive-assignment, graph-distance, spar]
