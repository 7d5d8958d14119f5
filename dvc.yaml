# The graph, the same in every workspace. `semura stage NAME` runs the module NAME.py of pipeline/.
# check_params fingerprints each stage's code in data/code, and linked folders in data/links.
# Where `params` lists a section key by key, it leaves out those that only say how work is done.
# Resume state lies in data/state, out of DVC's sight, since DVC deletes outputs before each run.

stages:
  check_params:
    cmd: semura stage check_params
    always_changed: true  # DVC cannot see the installation
    deps: [params.yaml]
    outs: [data/code: {persist: true}, data/links: {persist: true}, data/attempts: {persist: true},
           data/corpora/.keep, data/dictionaries/.keep, data/monolingual/.keep,
           data/benchmarks/.keep, data/outside/.keep, reports/import_corpus/.keep,
           reports/import_monolingual/.keep, reports/paper/.keep, data/start/.keep,
           data/taught/.keep, data/hub/.keep]

  # --- Sources: documents, sites and files become tables
  write_sample:
    cmd: semura stage write_sample
    deps: [data/code/write_sample]
    params: [sample]
    outs: [data/sample]

  fetch:
    cmd: semura stage fetch
    deps: [data/code/fetch]
    params: [fetch.sources, corpora, monolingual]
    outs: [data/raw: {persist: true}]

  crawl_gazette:
    cmd: semura stage crawl_gazette
    deps: [data/sample/sites, data/attempts/crawl_gazette, data/code/crawl_gazette]
    params: [crawl_gazette]
    outs: [data/crawl/gazette, data/rejects/crawl_gazette.parquet]
    metrics: [reports/crawl_gazette.json]

  extract_gazette:
    cmd: semura stage extract_gazette
    deps: ["${gazette.path}", data/crawl/gazette, data/links/extract_gazette,
           data/code/extract_gazette]
    params: [gazette]
    outs: [data/pairs/gazette.parquet, data/rejects/extract_gazette.parquet,
           reports/gazette_account.json]
    metrics: [reports/extract_gazette.json]

  crawl_jw:
    cmd: semura stage crawl_jw
    deps: [data/sample/sites, data/attempts/crawl_jw, data/code/crawl_jw]
    params: [crawl_jw]
    outs: [data/pairs/jw.parquet, data/rejects/crawl_jw.parquet]
    metrics: [reports/crawl_jw.json]

  crawl_monolingual:
    cmd: semura stage crawl_monolingual
    deps: [data/sample/sites, data/attempts/crawl_monolingual, data/code/crawl_monolingual]
    params: [crawl_monolingual]
    outs: [data/crawl/monolingual.parquet, data/rejects/crawl_monolingual.parquet]
    metrics: [reports/crawl_monolingual.json]

  crawl_dictionary:
    cmd: semura stage crawl_dictionary
    deps: [data/sample/sites, data/attempts/crawl_dictionary, data/code/crawl_dictionary]
    params: [crawl_dictionary]
    outs: [data/crawl/dictionary.parquet, data/rejects/crawl_dictionary.parquet]
    metrics: [reports/crawl_dictionary.json]

  read_dictionary:
    foreach: ${dictionaries}
    do:
      cmd: semura stage read_dictionary ${key}
      deps: ["${item.path}", data/code/read_dictionary]
      params: ["dictionaries.${key}"]
      outs: ["data/dictionaries/${key}.parquet"]

  parse_dictionaries:
    cmd: semura stage parse_dictionaries
    deps: [data/dictionaries, data/code/parse_dictionaries]
    params: [dictionaries]
    outs: [data/pairs/dictionaries.parquet, data/rejects/parse_dictionaries.parquet]
    metrics: [reports/parse_dictionaries.json]

  import_corpus:
    foreach: ${corpora}
    do:
      cmd: semura stage import_corpus ${key}
      deps: ["${item.path}", data/links/import_corpus, data/code/import_corpus]
      params: ["corpora.${key}"]
      outs: ["data/corpora/${key}.parquet", "data/rejects/import_corpus/${key}.parquet"]
      metrics: ["reports/import_corpus/${key}.json"]

  import_monolingual:
    foreach: ${monolingual}
    do:
      cmd: semura stage import_monolingual ${key}
      deps: ["${item.path}", data/links/import_monolingual, data/code/import_monolingual]
      params: ["monolingual.${key}"]
      outs: ["data/monolingual/${key}.parquet", "data/rejects/import_monolingual/${key}.parquet"]
      metrics: ["reports/import_monolingual/${key}.json"]

  import_benchmark:
    foreach: ${benchmarks}
    do:
      cmd: semura stage import_benchmark ${key}
      deps: ["${item.path}", data/links/import_benchmark, data/code/import_benchmark]
      params: ["benchmarks.${key}"]
      outs: ["data/benchmarks/${key}.parquet"]

  import_model:
    foreach: ${start_from}
    do:
      cmd: semura stage import_model ${key}
      deps: ["${item}", data/code/import_model]
      params: ["start_from.${key}"]
      outs: ["data/start/${key}"]

  # --- Corpus: cleaning, and made-up pairs that teach what real ones seldom show
  clean_pairs:
    cmd: semura stage clean_pairs
    deps: [data/pairs, data/corpora, data/benchmarks, data/code/clean_pairs]
    params: [clean_pairs, corpora, decontaminate, benchmarks]
    outs: [data/clean/pairs.parquet, data/rejects/clean_pairs.parquet]
    metrics: [reports/clean_pairs.json]

  clean_monolingual:
    cmd: semura stage clean_monolingual
    deps: [data/monolingual, data/crawl/monolingual.parquet, data/benchmarks,
           data/code/clean_monolingual]
    params: [clean_monolingual, monolingual, decontaminate, benchmarks]
    outs: [data/clean/monolingual.parquet, data/rejects/clean_monolingual.parquet]
    metrics: [reports/clean_monolingual.json]

  augment_numbers:
    cmd: semura stage augment_numbers
    deps: [data/code/augment_numbers]
    params: [augment_numbers]
    outs: [data/augmented/numbers.parquet]
    metrics: [reports/augment_numbers.json]

  augment_copy:
    cmd: semura stage augment_copy
    deps: [data/clean/pairs.parquet, data/clean/monolingual.parquet, "${augment_copy.names}",
           data/code/augment_copy]
    params: [augment_copy]
    outs: [data/augmented/copy.parquet]
    metrics: [reports/augment_copy.json]

  augment_swaps:
    cmd: semura stage augment_swaps
    deps: [data/clean/pairs.parquet, "${augment_swaps.names}", data/code/augment_swaps]
    params: [augment_swaps]
    outs: [data/augmented/swaps.parquet]
    metrics: [reports/augment_swaps.json]

  augment_case:
    cmd: semura stage augment_case
    deps: [data/clean/pairs.parquet, data/code/augment_case]
    params: [augment_case]
    outs: [data/augmented/case.parquet]
    metrics: [reports/augment_case.json]

  augment_code_switching:
    cmd: semura stage augment_code_switching
    deps: [data/clean/pairs.parquet, data/code/augment_code_switching]
    params: [augment_code_switching]
    outs: [data/augmented/code_switching.parquet]
    metrics: [reports/augment_code_switching.json]

  augment_short_clauses:
    cmd: semura stage augment_short_clauses
    deps: [data/code/augment_short_clauses]
    params: [augment_short_clauses]
    outs: [data/augmented/short_clauses.parquet]
    metrics: [reports/augment_short_clauses.json]

  clean_augmented:
    cmd: semura stage clean_augmented
    deps: [data/augmented, data/benchmarks, data/code/clean_augmented]
    params: [decontaminate, benchmarks]
    outs: [data/clean/augmented.parquet, data/rejects/clean_augmented.parquet]
    metrics: [reports/clean_augmented.json]

  translate_teacher:
    foreach: ${teachers}
    do:
      cmd: semura stage translate_teacher ${key}
      deps: ["${item.path}", data/clean/pairs.parquet, data/clean/monolingual.parquet,
             data/benchmarks, data/code/translate_teacher]
      params: ["teachers.${key}", decontaminate, benchmarks]
      outs: ["data/taught/${key}", "data/rejects/translate_teacher/${key}.parquet"]
      metrics: ["reports/translate_teacher/${key}.json"]

  # --- Encoding: text becomes stems, affixes and pieces
  lexicon:
    cmd: semura stage lexicon
    deps: [data/clean/pairs.parquet, data/clean/monolingual.parquet, "${lexicon.stems}",
           "${lexicon.dictionary}", data/code/lexicon]
    params: [lexicon]
    outs: [data/lexicon]

  vocabulary:
    cmd: semura stage vocabulary
    deps: [data/clean/pairs.parquet, data/clean/monolingual.parquet, data/lexicon, data/start,
           data/links/vocabulary, data/code/vocabulary]
    params: [vocabulary, sample, start_from]
    outs: [data/vocabulary]

  encode:
    cmd: semura stage encode
    deps: [data/clean/pairs.parquet, data/clean/augmented.parquet, data/benchmarks, data/vocabulary,
           data/taught, data/code/encode]
    params: [encode, benchmarks, teachers]
    outs: [data/encoded, data/rejects/encode.parquet]
    metrics: [reports/encode.json]

  glossary:
    cmd: semura stage glossary
    deps: [data/encoded, data/vocabulary, data/code/glossary]
    params: [vocabulary, mix]
    outs: [data/glossary]

  encoder_states:
    foreach: [rw, en]
    do:
      cmd: semura stage encoder_states ${item}
      deps: [data/encoded, data/vocabulary, data/clean/pairs.parquet,
             data/clean/monolingual.parquet, data/links/encoder_states, data/code/encoder_states]
      params: ["encoders.${item}"]
      outs: ["data/encoder_states/${item}"]

  encode_monolingual:
    cmd: semura stage encode_monolingual
    deps: [data/clean/monolingual.parquet, data/vocabulary, data/code/encode_monolingual]
    params: [encode, vocabulary.roberta, pretrain.masked, pretrain.causal]
    outs: [data/encoded_monolingual, data/rejects/encode_monolingual.parquet]
    metrics: [reports/encode_monolingual.json]

  # --- Training: language models, seed models, back-translation, and the final models
  pretrain:
    foreach: [rw, en]
    do:
      cmd: semura stage pretrain ${item}
      deps: [data/encoded_monolingual, data/encoded/dev, data/vocabulary, data/links/pretrain,
             data/code/pretrain]
      params: [vocabulary.roberta, params.yaml: &pretrain [pretrain.masked, pretrain.causal,
               pretrain.network, pretrain.train.seed, pretrain.train.steps,
               pretrain.train.batch_tokens, pretrain.train.gradients, pretrain.train.optimizer,
               pretrain.train.learning_rate, pretrain.train.embedding_rate, pretrain.train.schedule,
               pretrain.train.warmup_steps, pretrain.train.weight_decay, pretrain.train.clip_norm,
               pretrain.train.label_smoothing, pretrain.train.softmax_share,
               pretrain.train.precision, pretrain.train.average_last, pretrain.train.average_every]]
      outs: ["data/language_models/${item}", "reports/pretrain/${item}"]

  train_joint:
    cmd: semura stage train_joint
    deps: [data/encoded, data/vocabulary, data/glossary, data/language_models,
           data/encoder_states, data/code/train_joint]
    params: [network, train_seed, mix, params.yaml: &train [train.seed, train.steps,
             train.batch_tokens, train.gradients, train.optimizer, train.learning_rate,
             train.embedding_rate, train.schedule, train.warmup_steps, train.weight_decay,
             train.clip_norm, train.label_smoothing, train.softmax_share, train.precision,
             train.average_last, train.average_every]]
    outs: [data/joint, reports/train_joint]

  train_seed:
    foreach: [rw-en, en-rw]
    do:
      cmd: semura stage train_seed ${item}
      deps: [data/encoded, data/vocabulary, data/glossary, data/language_models, data/joint,
             data/encoder_states, data/code/train_seed]
      params: [network, train_seed.length, "mix.${item}", params.yaml: *train]
      outs: ["data/seeds/${item}", "reports/train_seed/${item}"]

  backtranslate:
    cmd: semura stage backtranslate
    deps: [data/seeds, data/clean/monolingual.parquet, data/benchmarks, data/code/backtranslate]
    params: [encode, decontaminate, benchmarks, network, train_seed, mix, params.yaml: *train,
             params.yaml: &backtranslate [backtranslate.rounds, backtranslate.sentences,
             backtranslate.method, backtranslate.max_copied, backtranslate.search.length_penalty,
             backtranslate.search.beam, backtranslate.search.int8, backtranslate.search.shortlist,
             backtranslate.search.coverage_penalty, backtranslate.search.top_units,
             backtranslate.search.probability_gap, backtranslate.search.group_gap,
             backtranslate.search.least_affix_probability, backtranslate.search.correlation_weight]]
    outs: [data/backtranslated, data/rejects/backtranslate.parquet, reports/backtranslate]
    metrics: [reports/backtranslate.json]

  train:
    foreach: [rw-en, en-rw]
    do:
      cmd: semura stage train ${item}
      deps: [data/encoded, data/vocabulary, data/glossary, data/language_models,
             data/encoder_states, "data/seeds/${item}", data/backtranslated, data/code/train]
      params: [network, train_seed.warm_start, "mix.${item}", params.yaml: *train]
      outs: ["data/trained/${item}", "reports/train/${item}"]

  # --- Evaluation and release
  translate:
    foreach: [rw-en, en-rw]
    do:
      cmd: semura stage translate ${item}
      deps: ["data/trained/${item}", data/benchmarks, data/code/translate]
      params: [benchmarks, params.yaml: &search [search.beam, search.length_penalty, search.int8,
               search.coverage_penalty, search.shortlist, search.top_units, search.group_gap,
               search.probability_gap, search.least_affix_probability, search.correlation_weight]]
      outs: ["data/translations/${item}"]

  score:
    cmd: semura stage score
    deps: [data/translations, data/benchmarks, data/code/score]
    params: [benchmarks]
    outs: [reports/signatures.json]
    metrics: [reports/scores.json]

  challenge:
    cmd: semura stage challenge
    deps: [data/trained, data/code/challenge]
    metrics: [reports/challenge.json]

  translate_facts:
    cmd: semura stage translate_facts
    deps: [data/trained, data/code/translate_facts]
    params: [params.yaml: *search]
    outs: [reports/facts.json]

  import_outside:
    foreach: ${outside_files}
    do:
      cmd: semura stage import_outside ${key}
      deps: ["${item.path}", data/benchmarks, data/code/import_outside]
      params: ["outside_files.${key}", benchmarks]
      outs: ["data/outside/${key}"]

  translate_outside:
    foreach: ${outside_models}
    do:
      cmd: semura stage translate_outside ${key}
      deps: [data/clean/pairs.parquet, data/benchmarks, data/code/translate_outside]
      params: ["outside_models.${key}", benchmarks, encode]
      outs: ["data/outside/${key}": {persist: true}, "reports/outside/${key}": {persist: true}]

  compare:
    cmd: semura stage compare
    deps: [data/translations, data/outside, data/benchmarks, data/code/compare]
    params: [compare, outside_files, outside_models, benchmarks]
    outs: [reports/comparison.json]

  report:
    cmd: semura stage report
    deps: [reports/comparison.json, reports/train, data/translations, data/benchmarks,
           reports/extract_gazette.json, reports/clean_pairs.json, reports/clean_augmented.json,
           reports/clean_monolingual.json, reports/backtranslate.json, reports/challenge.json,
           data/rejects/extract_gazette.parquet, data/rejects/clean_pairs.parquet,
           data/rejects/clean_augmented.parquet, data/rejects/clean_monolingual.parquet,
           data/rejects/backtranslate.parquet, reports/facts.json, reports/paper, data/trained,
           data/code/report]
    params: [benchmarks, corpora, dictionaries, sample, vocabulary, encoders]
    outs: [reports/index.html]

  release:
    cmd: semura stage release
    deps: [data/clean, reports/scores.json, reports/signatures.json, reports/gazette_account.json,
           data/vocabulary, data/trained, data/code/release]
    params: [sample, fetch.sources, crawl_gazette, crawl_jw, crawl_dictionary, crawl_monolingual,
             gazette, dictionaries, corpora, monolingual, benchmarks, decontaminate, clean_pairs,
             clean_monolingual, augment_numbers, augment_copy, augment_swaps, augment_case,
             augment_code_switching, augment_short_clauses, teachers, lexicon, vocabulary, encode,
             encoders, train_seed, start_from, mix, network, outside_files, outside_models, compare,
             params.yaml: *train, params.yaml: *pretrain, params.yaml: *backtranslate,
             params.yaml: *search]
    outs: [release]

  package:
    foreach: [rw-en, en-rw]
    do:
      cmd: semura stage package ${item}
      deps: ["data/trained/${item}", "release/cards/${item}.md", data/code/package]
      params: [params.yaml: *search]
      outs: ["models/${item}"]

  summary:
    cmd: semura stage summary
    deps: [reports/scores.json, reports/index.html, reports/import_corpus, reports/clean_pairs.json,
           reports/import_monolingual, reports/clean_monolingual.json, data/code/summary]

plots:
  - Training loss: {x: step, y: {
      reports/train/rw-en/plots/metrics/loss.tsv: loss,
      reports/train/en-rw/plots/metrics/loss.tsv: loss}}
  - Validation loss: {x: step, y: {
      reports/train/rw-en/plots/metrics/validation_loss.tsv: validation_loss,
      reports/train/en-rw/plots/metrics/validation_loss.tsv: validation_loss}}
