# The public sources that `fetch.sources` can name; `files.tsv` pins their files.
# `redistribute` is our reading of the licence: may the text be passed on, for any use, with credit?

gazette:
  licence: Official texts, not protected by copyright (Rwandan Law 31/2009, article 198)
  credit: Official Gazette of the Republic of Rwanda
  redistribute: true
digital_umuganda:
  licence: CC BY 4.0 as reported by others; the pinned copy states none
  credit: Digital Umuganda
  redistribute: false
afriqa:
  licence: CC BY 4.0
  credit: Masakhane (AfriQA)
  redistribute: true
mozilla:
  licence: MPL-2.0
  credit: Mozilla's volunteer translators
  redistribute: true
glue_mt:
  licence: MIT; each GLUE task has terms of its own
  credit: The GLUE tasks' authors; machine-translated with Google Translate by KinyaBERT's authors
  redistribute: false
kinyarwanda_net:
  licence: CC BY-NC-SA 2.0 UK
  credit: The volunteers of kinyarwanda.net
  redistribute: false
model_words:
  licence: MIT
  credit: Semura; model-written, and not checked by a speaker
  redistribute: true
model_sentences:
  licence: MIT
  credit: Semura; model-written, and not checked by a speaker
  redistribute: true
common_voice:
  licence: CC0
  credit: Mozilla Common Voice contributors
  redistribute: true
masakhaner:
  licence: The publishers' terms
  credit: Rwandan news sites, collected by Masakhane (MasakhaNER)
  redistribute: false
rw_news:
  licence: The publishers' terms
  credit: Rwandan news sites, collected by KinyaBERT's authors
  redistribute: false
masakhanews:
  licence: The publisher's terms
  credit: BBC, collected by Masakhane (MasakhaNEWS)
  redistribute: false
leipzig_en:
  licence: CC BY-SA, as Wikipedia
  credit: Wikipedia's authors, collected by the Leipzig Corpora Collection
  redistribute: true
kinyabert_stems:
  licence: MIT
  credit: KinyaBERT's authors
  redistribute: true
world_cities:
  licence: CC BY 4.0
  credit: GeoNames
  redistribute: true
cmu_names:
  licence: Free to use with credit
  credit: Mark Kantrowitz
  redistribute: true
rwanda_locations:
  licence: MIT
  credit: jnkindi
  redistribute: true
flores200:
  licence: CC BY-SA 4.0
  credit: Meta's NLLB team
  redistribute: true
mafand:
  licence: CC BY-NC 4.0
  credit: Masakhane (MAFAND-MT)
  redistribute: false
tico19:
  licence: CC0
  credit: The TICO-19 consortium
  redistribute: true
