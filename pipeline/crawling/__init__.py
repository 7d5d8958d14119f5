"""From the spiders' pages to the corpus's rows. Stages import it only for a crawl that is on."""
