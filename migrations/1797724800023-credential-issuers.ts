import type { MigrationInterface, QueryRunner } from 'typeorm';

/** The user behind each token and sign-in link, and the form of OBR-3 under which a result was first sent. */
export class CredentialIssuers1797724800023 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE console_token ADD issuer_id uuid;
      ALTER TABLE console_sign_in_link ADD issuer_id uuid;

      -- A token that another token made belongs to that token's issuer.
      WITH RECURSIVE issued AS (
        SELECT token.id, token.name, token.created_at, issuer.id AS issuer_id
        FROM console_token token JOIN console_user issuer ON issuer.username = token.created_by
        UNION
        SELECT token.id, token.name, token.created_at, issued.issuer_id
        FROM console_token token
        JOIN issued ON token.created_by = 'token:' || issued.name AND token.created_at >= issued.created_at
        WHERE (SELECT count(*) FROM console_token WHERE name = issued.name) = 1
      )
      UPDATE console_token SET issuer_id = issued.issuer_id FROM issued WHERE issued.id = console_token.id;

      ALTER TABLE ingest_chart_entry ADD has_filler_namespace boolean NOT NULL DEFAULT false;
      UPDATE ingest_chart_entry SET has_filler_namespace = true WHERE written IS NOT NULL OR unanswered IS NOT NULL;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      UPDATE feed SET document = document #- '{writeBack,category}' #- '{writeBack,receiver,sendingApplication}'
        #- '{writeBack,receiver,sendingFacility}' #- '{writeBack,receiver,version}';
      ALTER TABLE ingest_chart_entry DROP has_filler_namespace;
      ALTER TABLE console_sign_in_link DROP issuer_id;
      ALTER TABLE console_token DROP issuer_id;
    `);
  }
}
